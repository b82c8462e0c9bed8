# A worker process, which answers the program's requests with one of the user's functions.

serve <- function() {
  output <- stdout()
  sink(stderr())
  worker <- load_bundle(Sys.getenv("KMODELS_FUNCTION"))
  options(warn = 1)
  settings <- as_settings_of_function(from_json(Sys.getenv("KMODELS_OPTIONS")))
  say <- function(lines) {
    force(lines)
    sink()
    writeLines(enc2utf8(lines), output, useBytes = TRUE)
    flush(output)
    sink(stderr())
  }
  input <- file("stdin", "rb")
  is_generator <- worker$role == "generator"
  if (!is_generator) ask_for_binary(input, worker$role, say)
  respond <- list(method = as_method, metric = as_metric, generator = as_generator)[[worker$role]]
  while (!is.null(given <- if (is_generator) read_draw(input) else read_data(input))) {
    set.seed(given$seed)
    say(tryCatch(respond(worker$fun, given, settings), error = function(e) failure_line(e, given$seed)))
  }
}

load_bundle <- function(path) {
  file <- file(path, "rb")
  on.exit(close(file))
  heading <- unserialize(file)
  if (dir.exists(heading$directory)) setwd(heading$directory)
  # A package that is missing here matters only if the function uses it, and then that fails.
  for (package in heading$loaded) requireNamespace(package, quietly = TRUE)
  for (package in setdiff(heading$attached, .packages())) {
    suppressWarnings(require(package, character.only = TRUE, quietly = TRUE, warn.conflicts = FALSE))
  }
  bundle <- unserialize(file)
  list2env(bundle$globals, globalenv())
  options(bundle$options)
  suppressWarnings(do.call(RNGkind, as.list(bundle$rng)))
  list(role = heading$role, fun = bundle$fun)
}

from_json <- function(json) if (json == "{}") list() else jsonlite::fromJSON(json, simplifyDataFrame = FALSE)

# Whole numbers are doubles, as they are in R's own code, and so cannot overflow.
as_settings_of_function <- function(options) {
  rapply(options, function(x) if (is.integer(x)) x + 0 else x, how = "replace")
}

failure_line <- function(error, seed) {
  text <- gsub("\\s+", " ", conditionMessage(error))
  is_absent <- grepl("^object .* not found|^could not find function", text)
  paste("error", seed, text, if (is_absent) "(if it is global, name it in `globals`)")
}

# The first request comes as text, and again in the form that is asked for.
ask_for_binary <- function(input, role, say) {
  header <- strsplit(readLines(input, 1), " ")
  if (length(header) == 0) return()
  readLines(input, sum(as.integer(header[[1]][c(2, 6)]), role == "metric", na.rm = TRUE))
  say("binary extras")
}

read_draw <- function(input) {
  line <- readLines(input, 1)
  if (length(line) > 0) list(seed = as.integer(sub("draw ", "", line)))
}

read_data <- function(input) {
  header <- readBin(input, "integer", 6, endian = "little")
  if (length(header) < 6) return(NULL)
  read_rows <- function(rows) readBin(input, "double", rows * header[3], endian = "little")
  given <- list(curves = header[2], k = header[4], seed = header[5])
  given$times <- read_rows(header[6])
  given$values <- read_rows(header[2])
  given$extras <- from_json(readLines(input, 1, encoding = "UTF-8"))
  as_data_set(given)
}

# A request as a function gets it, in a worker and from replay() alike.
as_data_set <- function(given) {
  as_rows <- function(numbers, ...) {
    numbers <- as.double(unlist(numbers))
    matrix(replace(numbers, is.na(numbers), NA), ..., byrow = TRUE)
  }
  x <- as_rows(given$values, nrow = given$curves)
  extras <- given$extras
  names <- names(extras$channels)
  list(
    x = x, k = given$k, seed = given$seed,
    times = if (length(given$times)) drop(as_rows(given$times, ncol = ncol(x))),
    channels = if (length(names)) split(seq_len(ncol(x)), factor(rep(names, extras$channels), names)),
    covariates = if (length(extras$covariates)) list2DF(extras$covariates),
    known = as.double(extras$known %||% rep(NA, nrow(x))),
    extras = extras
  )
}

# Passes on what it names of that which is `offered`, and all its settings. An error in it then
# shows a short call, and not the data.
call_function <- function(fun, first, offered, settings) {
  formals <- formals(args(fun))
  formals <- formals[seq_along(formals) > length(first) & !names(formals) %in% names(settings)]
  # A default stays where there is nothing to give.
  is_wanted <- function(name) !is.null(offered[[name]]) || !nzchar(deparse(formals[[name]])[1])
  values <- c(first, offered[Filter(is_wanted, intersect(names(offered), names(formals)))], settings)
  arguments <- lapply(seq_along(values), function(at) call("[[", quote(given), at))
  names(arguments) <- names(values)
  eval(as.call(c(quote(fun), arguments)), list(fun = fun, given = values))
}

about_curves <- c("times", "channels", "covariates", "known", "seed")

as_method <- function(fun, given, settings) {
  answer <- call_function(fun, list(given$x, given$k), given[about_curves], settings)
  answer_lines(answer, nrow(given$x), given$k, given$seed)
}

as_metric <- function(fun, given, settings) {
  extras <- given$extras
  answer <- list(
    labels = replace(extras$labels, extras$labels == 0, NA), values = unlist(extras$values),
    means = extras[["means"]], mean_times = extras$mean_times, memberships = extras$memberships
  )
  offered <- c(given[about_curves], list(true_means = extras$true_means))
  value <- call_function(fun, list(given$x, as.double(extras$truth), answer), offered, settings)
  if (length(value) != 1) abort("a metric must return one number, not ", length(value))
  paste("value", given$seed, exact(value, "a metric's value"))
}

as_generator <- function(fun, given, settings) {
  sample_lines(call_function(fun, list(), given["seed"], settings), given$seed)
}
