# A metric for kmodels. Write measure, and add this to your config:
#
#   [[custom_metrics]]
#   name = "dunn"
#   command = ["Rscript", "my_metric.R"]
#   better = "higher"

# x has a curve in each row, in coordinates whose Euclidean distance is the curves' L2 distance.
# With grid = 101 or raw = true in the config it has their values instead, at `times`.
# `truth` has each curve's true group, and NA for one that is not to be scored. `answer` has
#   labels:      each curve's cluster from 1, or NA;
#   means:       a row for each cluster, in the columns of x, at answer$mean_times if those are times;
#   memberships: a row for each curve, and a column for each cluster;
#   values:      the named numbers that the method returned.
# `true_means` has a row for each true group, like answer$means. What is not known is NULL.
# `channels`, `covariates` and `settings` are as in a method. The random numbers are already seeded.
# Return one number. An error leaves the cell empty, with its message as the reason.
measure <- function(x, truth, answer) {
  # Dunn's index: the least distance between clusters, over the greatest within one.
  assigned <- !is.na(answer$labels)
  distances <- dist(x[assigned, , drop = FALSE])
  together <- dist(answer$labels[assigned]) == 0
  if (all(together)) stop("there is only one cluster")
  min(distances[!together]) / max(distances[together])
}

# The rest talks to kmodels, and needs no change.

# The config's options with their types. `$` takes whole names only, so settings$n is not `noise`.
`$.kmodels_settings` <- function(x, name) .subset2(x, name)
from_json <- function(json) {
  as_table <- function(...) structure(list(...), class = "kmodels_settings")
  as_items <- function(...) {
    items <- list(...)
    is_vector <- all(lengths(items) == 1) && length(unique(sapply(items, mode))) == 1
    if (is_vector && !is.list(items[[1]])) unlist(items) else items
  }
  # JSON is R once its brackets are calls. Its strings are R's already.
  in_r <- c(
    "{" = "as_table(", "}" = ")", "[" = "as_items(", "]" = ")", ":" = "=",
    true = "TRUE", false = "FALSE", null = "NA_real_"
  )
  tokens <- regmatches(json, gregexpr('"([^"\\\\]|\\\\.)*"|[-+.[:alnum:]]+|.', json, perl = TRUE))[[1]]
  eval(str2lang(paste(ifelse(tokens %in% names(in_r), in_r[tokens], tokens), collapse = "")))
}
settings <- from_json(Sys.getenv("KMODELS_OPTIONS", "{}"))
if (length(settings) == 0 && any(grepl("^--[^=]+=", commandArgs(TRUE)))) {
  stop("give options under `options` in the config, and let KMODELS_OPTIONS reach this script")
}
times <- channels <- covariates <- true_means <- NULL

serve_kmodels <- function() {
  options(warn = 1)
  input <- file("stdin", "rb")
  read_matrix <- function(rows, columns) {
    matrix(readBin(input, "double", rows * columns, endian = "little"), rows, columns, byrow = TRUE)
  }
  as_matrix <- function(rows) if (length(rows)) do.call(rbind, as.list(rows))
  as_word <- function(value) {
    if (length(value) != 1 || !(is.numeric(value) || is.logical(value))) {
      stop("measure returned a ", class(value)[1], " of length ", length(value), "; return one number")
    }
    sprintf("%.17g", as.numeric(value))
  }

  # The first request comes as text. Pass over it, and ask for binary ones.
  header <- scan(text = readLines(input, 1), what = "", quiet = TRUE)
  if (length(header) == 0) quit()
  readLines(input, sum(as.integer(header[c(2, 6)]), 1, na.rm = TRUE))
  writeLines("binary")
  flush(stdout())

  while (length(header <- readBin(input, "integer", 6, endian = "little")) == 6) {
    seed <- header[5]
    times <<- if (header[6] > 0) drop(read_matrix(header[6], header[3]))
    x <- read_matrix(header[2], header[3])
    given <- from_json(readLines(input, 1))
    names <- names(given$channels)
    channels <<- if (length(names)) split(seq_len(ncol(x)), factor(rep(names, given$channels), names))
    covariates <<- if (length(given$covariates)) list2DF(unclass(given$covariates))
    true_means <<- as_matrix(given$true_means)
    answer <- list(
      labels = replace(as.integer(given$labels), given$labels == 0, NA), values = unlist(given$values),
      means = as_matrix(given$means), mean_times = given$mean_times,
      memberships = as_matrix(given$memberships)
    )
    set.seed(seed)
    sink(stderr())
    reply <- tryCatch(
      paste("value", seed, as_word(measure(x, given$truth, answer))),
      error = function(e) paste("error", seed, gsub("\\s+", " ", conditionMessage(e)))
    )
    sink()
    writeLines(reply)
    flush(stdout())
  }
}

# Only when it is run as a script, so that source() gives you the function to try.
if (sys.nframe() == 0 && !interactive()) serve_kmodels()
