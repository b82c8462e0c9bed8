#' Levels of new curves, and fitted curves
#'
#' New curves get the fit's own baseline, window, smoothing and completion.
#'
#' @param object A fit from [kmodels()].
#' @param newdata Curves, in any form that [kmodels()] takes. A matrix's columns go by their names,
#'   or else are at the fitted times. Without it, the fitted curves' levels are returned.
#' @inheritParams kmodels
#' @param blank The blanks among the new curves, if they have other ids than the fitted ones.
#' @param ... For a file, how to read it, as in [kmodels()].
#' @param method For `fitted()`, `"centers"` or `"classes"`, as for [stats::kmeans()].
#' @returns `predict()` gives a data frame of `id`, `level` and `score`, and of any amounts.
#'   `fitted()` gives each curve's level mean, as a row at the times of `object$means`; for several
#'   channels, a list of such matrices.
#' @examplesIf nzchar(kmodels_program())
#' set.seed(1)
#' t <- 0:20
#' x <- outer(rep(1:3, 10), sin(t / 7)) + rnorm(30 * 21, sd = 0.1)
#' fit <- kmodels(x[1:24, ], k = 3, times = t)
#' predict(fit, x[25:30, ])
#' dim(fitted(fit))
#' @export
predict.kmodels <- function(object, newdata, times = NULL, ...,
                            id = NULL, time = NULL, value = NULL, channels = NULL, blank = NULL) {
  reading <- list(...)
  if (length(reading) > 0 && !(has_names(reading) && all(names(reading) %in% reading_options))) {
    abort("new curves are `newdata`, and `...` takes only ", some_of(reading_options))
  }
  if (missing(newdata)) return(list2DF(c(object$labels[c("id", "level", "score")], object$estimates[-(1:2)])))
  fitted <- object$input
  columns <- without_nulls(list(id = id, time = time, value = value, channels = channels))
  if (is.data.frame(newdata)) columns <- utils::modifyList(fitted$columns %||% list(), columns)
  grids <- if (length(fitted$grids) > 0) fitted$grids
  input <- as_input(newdata, times, columns, reading, fitted$beside, grids)
  require_like(fitted, input$curves, blank)
  model <- tempfile(fileext = ".json")
  on.exit(unlink(model))
  writeLines(object$model, model, useBytes = TRUE)
  arguments <- c("predict", as_flags(list(blank = as_blank(blank, input$curves))), model, input$arguments)
  lines <- run_command(arguments, list(channels = input$channels), input$numbers)
  with_ids(parse_table(lines, "nearest"), input$curves)
}

require_like <- function(fitted, curves, blank) {
  kinds <- c(fitted$clock$kind, curves$clock$kind)
  if (length(kinds) == 2 && sum(kinds == "number") == 1) {
    abort("the fitted times are ", kinds[1], "s, and the new ones ", kinds[2], "s; give the same")
  }
  if (fitted$has_numbered_blanks && is.null(blank)) {
    abort("the fitted blanks were known only by their rows; give the new curves' `blank`")
  }
}

#' @rdname predict.kmodels
#' @export
fitted.kmodels <- function(object, method = c("centers", "classes"), ...) {
  if (match.arg(method) == "classes") return(object$cluster)
  centres <- lapply(means_by_channel(object), function(means) {
    rows <- t(means$values)[object$cluster, , drop = FALSE]
    structure(rows, dimnames = list(names(object$cluster), NULL), times = means$times)
  })
  if (length(centres) == 1) centres[[1]] else centres
}

# Each channel's `times`, and its `values` with a column for each level.
means_by_channel <- function(fit) {
  tables <- split(fit$means, fit$means[["channel"]] %||% 1)
  lapply(tables, function(table) {
    list(times = table$time, values = as.matrix(table[paste0("level_", seq_len(fit$k))]))
  })
}
