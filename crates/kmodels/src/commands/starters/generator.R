# A source of data sets for kmodels. Write draw_curves, and put this in your config:
#
#   [data]
#   kind = "command"
#   command = ["Rscript", "my_data.R"]
#   options.n = [30, 100]

# `settings` is a list of the config's options. The random numbers are already seeded. Return
#   times:  a vector, or a matrix with a row for each curve;
#   values: a matrix with a curve in each row, where NA is a missing value;
#   groups: each curve's true group, or NA for a stray: numbers, or a factor with its levels in order.
# For several channels, `values` is a named list of matrices, and `times` may be such a list too.
# `covariates` may be a data frame of numbers for the methods, with a row for each curve.
# `means` may be the true means, like `values` but with a row for each group in their order. They are
# at `mean_times`, or else at `times`.
draw_curves <- function(settings) {
  n <- if (is.null(settings$n)) 60 else settings$n
  times <- seq(0, 1, length.out = 50)
  groups <- rep_len(1:3, n)
  values <- outer(groups + rnorm(n, sd = 0.2), sin(pi * times)) + rnorm(n * 50, sd = 0.3)
  list(times = times, values = values, groups = groups)
}

# The rest talks to kmodels, and needs no change. Whatever you print is kept with the data set.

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

serve_kmodels <- function() {
  options(warn = 1)
  refuse <- function(...) stop("draw_curves returned ", ..., call. = FALSE)
  as_numbers <- function(numbers, name) {
    if (is.data.frame(numbers)) numbers <- as.matrix(numbers)
    if (!is.numeric(numbers)) refuse("a ", class(numbers)[1], " as `", name, "`; give numbers")
    numbers
  }
  is_named_list <- function(x) is.list(x) && !is.data.frame(x) && !is.null(names(x))
  as_groups <- function(groups) {
    if (is.character(groups)) {
      refuse("words as `groups`, and words have no order; give factor(x, levels = ...)")
    }
    if (!is.factor(groups)) return(as.numeric(groups))
    if (anyNA(levels(groups))) groups <- factor(groups, exclude = NA)
    amounts <- suppressWarnings(as.numeric(levels(groups)))
    if (!anyNA(amounts) && !(is.ordered(groups) && is.unsorted(amounts))) return(amounts[groups])
    if (!is.ordered(groups) && !is.unsorted(levels(groups))) {
      order <- paste(levels(groups), collapse = " < ")
      message("The groups are in alphabetical order, ", order, ". ordered() confirms an order.")
    }
    as.numeric(groups)
  }
  as_lines <- function(rows) {
    apply(matrix(sprintf("%.17g", rows), nrow(rows)), 1, paste, collapse = " ")
  }
  channel_lines <- function(name, times, values, groups, seed) {
    values <- as.matrix(as_numbers(values, "values"))
    times <- rbind(as_numbers(if (is_named_list(times)) times[[name]] else times, "times"))
    if (length(groups) != nrow(values) || ncol(times) != ncol(values)) {
      refuse(
        length(groups), " groups and ", ncol(times), " times for values of ", nrow(values), " rows and ",
        ncol(values), " columns; give a curve in each row"
      )
    }
    shape <- paste("curves", seed, nrow(values), ncol(values), nrow(times), name)
    c(shape, as_lines(times), as_lines(cbind(groups, values)))
  }
  mean_lines <- function(name, times, means, seed) {
    means <- rbind(as_numbers(if (is_named_list(means)) means[[name]] else means, "means"))
    times <- rbind(as_numbers(if (is_named_list(times)) times[[name]] else times, "mean_times"))
    if (nrow(times) > 1 || ncol(times) != ncol(means)) {
      refuse("`means` of ", ncol(means), " columns; give a mean in each row, and as many `mean_times`")
    }
    c(paste("means", seed, nrow(means), ncol(means)), as_lines(times), as_lines(means))
  }
  answer <- function(seed) {
    data <- draw_curves(settings)
    lacking <- setdiff(c("times", "values", "groups"), if (is.list(data)) names(data))
    if (length(lacking) > 0) refuse("no `", lacking[1], "`; give list(times =, values =, groups =)")
    channels <- if (is_named_list(data$values)) data$values else list(only = data$values)
    groups <- as_groups(data$groups)
    covariates <- as.list(data[["covariates"]])
    if (length(covariates) > 0 && is.null(names(covariates))) refuse("`covariates` without names")
    curves <- Map(channel_lines, names(channels), list(data$times), channels, list(groups), seed)
    numbers <- Map(
      function(name, x) c(paste("covariate", seed, name), as_lines(rbind(as_numbers(x, name)))),
      names(covariates), covariates
    )
    mean_times <- if (is.null(data[["mean_times"]])) data$times else data[["mean_times"]]
    means <- if (!is.null(data[["means"]])) {
      lapply(names(channels), mean_lines, mean_times, data[["means"]], seed)
    }
    counts <- paste("subjects", seed, length(channels), length(covariates), if (length(means)) "means")
    c(counts, unlist(c(curves, numbers, means)))
  }

  input <- file("stdin", "r")
  while (length(request <- readLines(input, 1)) > 0) {
    seed <- as.integer(sub("draw ", "", request))
    set.seed(seed)
    sink(stderr())
    reply <- tryCatch(
      answer(seed),
      error = function(e) paste("error", seed, gsub("\\s+", " ", conditionMessage(e)))
    )
    sink()
    writeLines(reply)
    flush(stdout())
  }
}

# Only when it is run as a script, so that source() gives you the function to try.
if (sys.nframe() == 0 && !interactive()) serve_kmodels()
