test_that("a saved fit predicts its own levels, with columns by name", {
  data <- doses()
  colnames(data$x) <- letters[1:9]
  path <- tempfile()
  saveRDS(quick(data$x, times = data$times), path)
  fit <- readRDS(path)
  expect_equal(predict(fit, data$x[, 9:1]), predict(fit))
  expect_equal(predict(fit, unname(data$x))$score, fit$labels$score)
  expect_error(predict(fit, `colnames<-`(data$x, 1:9)), "give their `times`")
})

test_that("fitted curves are the levels' means", {
  data <- doses()
  fit <- quick(data$x)
  expect_equal(unname(fitted(fit)[, 201]), data$dose * (1 - exp(-30 / 8)), tolerance = 0.05)
  expect_identical(fitted(fit, "classes"), fit$cluster)
})

test_that("a fit is printed and drawn, and leaves files only where it is asked to", {
  before <- list.files(tempdir())
  fit <- quick(doses()$x)
  expect_identical(list.files(tempdir()), before)
  expect_output(print(summary(fit)), "24 curves in 3 levels, of sizes 8, 8, 8")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  plot(fit)
  expect_equal(graphics::par("usr")[1:2], c(-1.2, 31.2))
  out <- tempfile()
  quick(doses()$x, out = out)
  expect_true(file.exists(file.path(out, "report.html")))
  skip_if_not_installed("ggplot2")
  expect_equal(nrow(ggplot2::layer_data(ggplot2::autoplot(fit), 2)), 3 * 201)
})

test_that("a program that is absent or too old is named", {
  program <- tempfile()
  before <- options(kmodels.program = program)
  on.exit(options(before))
  expect_error(quick(doses()$x), "install_kmodels")
  skip_on_os("windows")
  writeLines(c("#!/bin/sh", "echo \"unexpected argument '$2'\" >&2; exit 2"), program)
  Sys.chmod(program, "755")
  expect_error(quick(doses()$x), "older than this package")
})
