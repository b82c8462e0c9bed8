# The same curves give the same numbers, however they come in.

test_that("levels, scores and estimates are exactly the command's", {
  data <- doses()
  known <- stats::setNames(data$dose, rownames(data$x))[1:9]
  file <- write_exactly(as_long(data$x))
  standards <- write_exactly(data.frame(id = names(known), level = known))
  folder <- command("fit", file, "--known", standards)
  for (x in list(data$x, as_long(data$x), as.data.frame(data$x), file)) {
    fit <- quietly(kmodels(x, known = rev(known)))
    expect_identical(fit$labels, transform(table_in(folder, "labels"), stability = stability + 0))
    expect_identical(fit$estimates[3:5], table_in(folder, "estimates")[3:5])
  }
})

test_that("awkward curves score alike in a file, a matrix, a frame and a generator's study", {
  for (seed in 1:4) {
    data <- doses(30, seed)
    x <- data$x + stats::rnorm(length(data$x), sd = 0.5)
    for (curve in sample(30, 8)) x[curve, sample(4:9, 1):9] <- NA
    partial <- c("crop", "complete")[seed %% 2 + 1]
    truth <- stats::setNames(data$dose, rownames(x))
    folder <- command(
      "fit", write_exactly(as_long(x)), "-k", "3", "--resamples", "0", "--partial", partial,
      "--truth", write_exactly(data.frame(id = names(truth), level = truth))
    )
    ari <- table_in(folder, "selection")$ari
    shuffled <- stats::na.omit(as_long(x))[sample(sum(!is.na(x))), ]
    for (given in list(x, x[, 9:1], shuffled)) {
      expect_equal(quick(given, truth = truth, partial = partial)$selection$ari, ari)
    }
    study <- quietly(study_of(
      list(replicates = 1, data = list(kind = "own", partial = partial), methods = "kmodels"),
      generators = list(own = function() list(values = x, groups = truth))
    ))
    expect_equal(study$replicates$ari, ari)
  }
})

test_that("channels are the command's, as a list, an array or a frame", {
  od <- doses()$x
  gfp <- 1000 * doses(seed = 2)$x
  long <- rbind(cbind(as_long(od), channel = "od"), cbind(as_long(gfp), channel = "gfp"))
  folder <- command("fit", write_exactly(long), "-k", "3", "--channels", "channel")
  array <- simplify2array(list(od = od, gfp = gfp))
  for (x in list(list(od = od, gfp = gfp[24:1, ]), array, long)) {
    fit <- quick(x)
    expect_identical(fit$labels$score, table_in(folder, "labels")$score)
    expect_identical(levels(fit$means$channel), c("od", "gfp"))
  }
  beside <- cbind(as_long(od), gfp = c(gfp))
  expect_identical(quick(beside, value = c("value", "gfp"))$labels, fit$labels)
  expect_identical(
    quick(array, channel_weights = c(gfp = 1, od = 3))$labels,
    quick(array, channel_weights = c(3, 1))$labels
  )
})

test_that("a study's rows are the command's", {
  ward <- function(x, k) stats::cutree(stats::hclust(stats::dist(x), "ward.D2"), k)
  config <- list(replicates = 5, data = list(q = c(0.2, 0.025), n = 50), methods = c("pam", "ward"))
  ours <- study_of(config, methods = list(mine = ward))
  file <- tempfile(fileext = ".toml")
  writeLines(c("replicates = 5", "data = { q = [0.2, 0.025], n = 50 }", "[[methods]]", "kind = 'ward'"), file)
  theirs <- table_in(command("sim", file), "replicates")
  expect_identical(rows_of(ours, "ward", "bss_wss"), theirs$bss_wss)
  expect_identical(rows_of(ours, "mine", "bss_wss"), theirs$bss_wss)
  expect_identical(rows_of(study_of(file, methods = list(mine = ward)), "mine"), rows_of(ours, "mine"))
  expect_identical(levels(ours$summary$method), c("pam", "ward", "mine"))
})
