# Synthetic curves of three doses.
doses <- function(n = 24, seed = 1) {
  set.seed(seed)
  times <- c(0, 1, 2, 4, 7, 11, 16, 22, 30)
  dose <- rep_len(c(1, 2, 4), n)
  x <- outer(dose, 1 - exp(-times / 8)) + stats::rnorm(n * length(times), sd = 0.1)
  dimnames(x) <- list(paste0("s", seq_len(n)), times)
  list(x = x, times = times, dose = dose)
}

as_long <- function(x, times = as.numeric(colnames(x))) {
  data.frame(id = rownames(x)[row(x)], time = times[col(x)], value = c(x))
}

write_exactly <- function(frame) {
  path <- tempfile(fileext = ".csv")
  frame[] <- lapply(frame, function(x) if (is.numeric(x)) sprintf("%.17g", x) else x)
  utils::write.csv(frame, path, row.names = FALSE, quote = FALSE)
  path
}

# Runs the command as a shell would, and returns the folder that it wrote.
command <- function(...) {
  out <- tempfile()
  path <- paste(R.home("bin"), Sys.getenv("PATH"), sep = .Platform$path.sep)
  processx::run(kmodels::kmodels_program(), c(..., "--out", out), env = c("current", PATH = path))
  out
}

table_in <- function(folder, name) utils::read.csv(file.path(folder, paste0(name, ".csv")))

quietly <- function(code) suppressMessages(suppressWarnings(code))

quick <- function(x, k = 3, ...) quietly(kmodels::kmodels(x, k, resamples = 0, threads = 1, ...))

small <- function(...) {
  utils::modifyList(list(replicates = 4, data = list(q = 0.2, n = 40), methods = "pam"), list(...))
}

study_of <- function(...) kmodels::run_study(..., threads = 2)

rows_of <- function(study, method, column = "ari") {
  study$replicates[[column]][study$replicates$method == method]
}

# Defines objects as a user's script does, until the end of a test.
local_globals <- function(code, test = parent.frame()) {
  before <- ls(globalenv())
  eval(substitute(code), globalenv())
  undo <- bquote(rm(list = .(setdiff(ls(globalenv()), before)), envir = globalenv()))
  do.call(on.exit, list(undo, add = TRUE), envir = test)
}
