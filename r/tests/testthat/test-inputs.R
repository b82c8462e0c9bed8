test_that("ids keep their names and their class", {
  data <- doses()
  rownames(data$x)[1:4] <- c("007", "=1+1", "NA", "a,\"b\" \u00e9")
  expect_named(quick(data$x)$cluster, rownames(data$x))
  long <- as_long(data$x)
  long$id <- factor(long$id, rev(rownames(data$x)))
  expect_identical(quick(long)$labels$id, unique(long$id))
})

test_that("times come from the columns' names, or the call is refused", {
  data <- doses()
  scores <- quick(data$x)$labels$score
  named <- function(names) `colnames<-`(data$x, names)
  expect_identical(quick(named(paste0("day", data$times)))$labels$score, scores)
  quietly(expect_message(kmodels(named(paste0("day", data$times))), "names, from 0 to 30"))
  quietly(expect_message(kmodels(unname(data$x)), "at the times 1, 2, 3"))
  expect_error(quick(named(c(paste(1:8, "min"), "1 h"))), "give `times`")
  expect_error(quick(named(make.names(-4:4))), "give `times`")
  expect_error(quick(t(data$x)), "t\\(x\\)")
  expect_error(quick(t(unname(data$x)), times = data$times), "t\\(x\\)")
  expect_error(quick(stats::setNames(as_long(data$x), c("mouse", "day", "y"))), "name the `id`")
  expect_error(quick(rbind(as_long(data$x), data.frame(id = "s1", time = NA, value = 1))), "s1")
})

test_that("dates and durations keep their meaning", {
  data <- doses()
  start <- as.Date("2026-02-20")
  plain <- quick(data$x, window = c(2, 22))
  dated <- quick(as_long(data$x, start + data$times), window = start + c(2, 22))
  expect_identical(dated$cluster, plain$cluster)
  expect_equal(range(dated$means$time), start + c(2, 22))
  days <- as.difftime(data$times, units = "days")
  fit <- quick(data$x, times = days)
  hours <- as.difftime(24 * data$times, units = "hours")
  expect_equal(predict(fit, data$x, times = hours)$score, fit$labels$score)
  expect_error(quick(data$x, times = days, window = c(2, 22)), "two durations")
  expect_error(predict(fit, data$x, times = data$times), "durations")
})

test_that("a factor keeps its order, and known values go by name, row or position", {
  data <- doses()
  words <- c("mild", "severe", "critical")
  grade <- factor(data$dose, labels = words)
  expect_equal(quick(data$x, truth = grade)$selection$correlation, 1)
  expect_true(is.na(quick(data$x, truth = factor(as.character(grade)))$selection$correlation))
  nearest <- quick(data$x, known = replace(grade, 10:24, NA))$estimates$nearest
  expect_identical(nearest, as.character(grade))

  long <- cbind(as_long(data$x), dose = data$dose)[sample(24 * 9), ]
  expect_equal(quick(long, truth_column = "dose")$selection$ari, 1)
  expect_equal(quick(long, truth = long$dose)$selection$ari, 1)
  expect_equal(quick(long, truth = unique(long[c("id", "dose")]))$selection$ari, 1)
  expect_error(quick(long, truth = data$dose), "ids as its names")
  expect_error(quick(long, truth = long$time), "changes within")
  expect_error(quick(data$x, truth = 1:3), "`truth` has 3 values for 24 curves")
  known <- c(s1 = 1, s2 = 2, s3 = 4, s4 = 1, s5 = 2, s6 = 4, typo = 4)
  quietly(expect_warning(kmodels(data$x, known = known), "typo"))
})

test_that("names are used or refused, wherever they are", {
  data <- doses()
  truth <- stats::setNames(data$dose, rownames(data$x))
  expect_equal(quick(data$x, truth = as.matrix(truth[c(2:24, 1)]))$selection$ari, 1)
  large <- transform(as_long(data$x), id = 1e5 * c(row(data$x)))
  expect_equal(quick(large, truth = rev(stats::setNames(data$dose, 1e5 * 1:24)))$selection$ari, 1)
  expect_error(quick(data$x[, sort(colnames(data$x))], times = data$times), "another order")
  times <- replace(data$x, TRUE, data$times[col(data$x)])
  expect_error(quick(data$x, times = times[24:1, ]), "other names")
})

test_that("blanks may be picked by TRUE, and rows' numbers do not carry over to new curves", {
  data <- doses()
  fit <- quick(unname(data$x), times = data$times, blank = data$dose == 1)
  expect_equal(max(abs(fit$means$level_1)), 0)
  expect_error(predict(fit, unname(data$x)), "`blank`")
  expect_error(predict(fit, new_data = data$x), "`newdata`")
})

test_that("an fd object's curves are those that fda gives", {
  fd <- function(type, nbasis, params) {
    basis <- list(type = type, rangeval = c(1, 4), nbasis = nbasis, params = params)
    structure(list(coefs = cbind(a = sqrt(seq_len(nbasis))), basis = basis), class = "fd")
  }
  values <- function(x) quietly(as_curves(x, c(1, 1.7, 4)))$channels[[1]]$values
  # From scripts/reference/fda.R.
  expect_equal(values(fd("bspline", 6, c(2, 2.5))), c(1, 1.61380267370158, 2.44948974278318))
  expect_equal(values(fd("fourier", 5, 3)), c(-1.45684100354529, 1.25095304741463, -1.45684100354529))
  expect_error(values(fd("monom", 3, 0:2)), "eval.fd")
})

test_that("funData objects bring their times and channels", {
  data <- doses()
  regular <- structure(list(), argvals = list(data$times), X = unname(data$x), class = "funData")
  expect_identical(quick(regular)$labels$score, quick(data$x)$labels$score)
  irregular <- structure(
    list(), argvals = rep(list(data$times), 24), X = asplit(data$x, 1), class = "irregFunData"
  )
  expect_identical(quick(irregular)$labels, quick(data$x)$labels)
  both <- structure(list(regular, regular), class = "multiFunData")
  expect_identical(levels(quick(both)$means$channel), c("1", "2"))
})

test_that("errors and warnings are conditions that name R's arguments", {
  x <- doses()$x
  expect_error(kmodels(x, method = "kmean"), "`method`.*kmeans", class = "kmodels_error")
  expect_error(kmodels(x, window = c(50, 60)), "`window`|window =", class = "kmodels_error")
  expect_error(kmodels(x, min_sise = 2), "min_size")
  expect_error(kmodels(x, k = c(2, 4)), "`k`")
  expect_error(kmodels(x, sheet = 2), "`sheet`")
  x[1, 4:9] <- NA
  quietly(expect_warning(kmodels(x, 3), "s1", class = "kmodels_warning"))
})
