# Running the program. It reads a request, and tells of its messages and progress in lines of JSON.

milliseconds_to_stop <- 5000

# Returns the lines of its standard output. `numbers` are vectors that follow the request.
run_command <- function(arguments, request = list(), numbers = list(), progress = FALSE) {
  program <- kmodels_program()
  if (!file.exists(program)) {
    abort("the kmodels program is not on the PATH; install_kmodels() installs it")
  }
  files <- c(request = tempfile(), output = tempfile())
  on.exit(unlink(files))
  write_request(files[["request"]], request, numbers)
  process <- processx::process$new(
    program, enc2native(append(arguments, c("--from-r", files[["request"]]), 1)),
    stdin = "|", stdout = files[["output"]], stderr = "|", encoding = "UTF-8", cleanup_tree = TRUE,
    # Workers must be this R, and not whichever comes first on the PATH.
    env = c(replace(Sys.getenv(), c("PATH", "R_TESTS"), c(path_with_this_r(), "")))
  )
  on.exit(stop_process(process), add = TRUE, after = FALSE)
  heard <- listen(process, progress)
  for (text in heard$warning) warn(text)
  if (process$get_exit_status() != 0) abort(heard$error %||% explain_ending(process, heard$other))
  readLines(files[["output"]], encoding = "UTF-8", warn = FALSE)
}

path_with_this_r <- function() paste(R.home("bin"), Sys.getenv("PATH"), sep = .Platform$path.sep)

write_request <- function(path, request, numbers) {
  request <- with_every_digit(c(list(version = own_version()), without_nulls(request)))
  json <- jsonlite::toJSON(request, auto_unbox = TRUE, json_verbatim = TRUE)
  file <- file(path, "wb")
  on.exit(close(file))
  writeLines(enc2utf8(json), file, useBytes = TRUE)
  for (vector in numbers) writeBin(as.double(vector), file)
}

# jsonlite would stop at 15.
with_every_digit <- function(x) {
  if (is.list(x)) return(replace(x, seq_along(x), lapply(x, with_every_digit)))
  if (!is.double(x)) return(x)
  words <- sprintf("%.17g", x)
  structure(if (length(x) == 1 && !is.object(x)) words else paste0("[", toString(words), "]"), class = "json")
}

# The program saves its rows and ends its workers when its input ends.
stop_process <- function(process) {
  if (process$is_alive()) {
    close(process$get_input_connection())
    process$wait(milliseconds_to_stop)
    process$kill_tree()
  }
}

# Passes notes on as they come, and returns the other messages by kind once the program has ended.
listen <- function(process, progress) {
  heard <- list()
  bar <- progress_bar(progress)
  on.exit(bar$clear())
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (event in lapply(process$read_error_lines(), as_event)) {
      if (event$kind == "progress") bar$show(event$done, event$total) else heard <- hear(event, heard, bar)
    }
  }
  process$wait()
  heard
}

hear <- function(event, heard, bar) {
  last <- length(heard$warning)
  if (startsWith(event$text, "  ") && last > 0) {
    # An indented line is a detail of the warning above it.
    heard$warning[last] <- paste0(heard$warning[last], "\n", event$text)
  } else if (event$kind == "note") {
    bar$clear()
    inform(event$text)
  } else {
    heard[[event$kind]] <- c(heard[[event$kind]], event$text)
  }
  heard
}

as_event <- function(line) {
  if (startsWith(line, "{")) jsonlite::parse_json(line) else list(kind = "other", text = line)
}

progress_bar <- function(is_wanted) {
  bar <- NULL
  list(
    show = function(done, total) {
      if (!is_wanted) return()
      bar <<- bar %||% utils::txtProgressBar(style = 3, file = stderr())
      utils::setTxtProgressBar(bar, done / max(total, 1))
    },
    clear = function() {
      if (!is.null(bar)) close(bar)
      bar <<- NULL
    }
  )
}

explain_ending <- function(process, lines) {
  if (any(grepl("--from-r", lines, fixed = TRUE))) {
    return(paste(kmodels_program(), "is older than this package; install_kmodels() replaces it"))
  }
  paste("kmodels ended with status", process$get_exit_status(), paste(lines, collapse = "\n"))
}

# Named values as flags, which a vector repeats. A path or text is never taken for another flag.
as_flags <- function(values) {
  flag <- function(name, value) {
    if (!is.atomic(value) || anyNA(value)) abort("`", name, "` must be numbers or text, without NA")
    if (is.logical(value) && length(value) > 1) abort("`", name, "` cannot be several of TRUE and FALSE")
    flag <- paste0("--", chartr("_", "-", name))
    if (is.logical(value)) flag[isTRUE(value)] else paste0(flag, "=", as_text(value))
  }
  values <- Filter(length, values)
  unlist(Map(flag, names(values), values), use.names = FALSE)
}

# The shortest text that keeps every digit of a number. NA is empty.
as_text <- function(x) {
  text <- enc2utf8(as.character(x))
  if (is.double(x) && !is.object(x)) {
    short <- sprintf("%.15g", x)
    is_exact <- suppressWarnings(as.numeric(short)) == x & abs(x) < 1e15
    text <- ifelse(is_exact, short, sprintf("%.17g", x))
  }
  replace(as.character(text), is.na(x), "")
}

# Named values as KEY=VALUE, with one for each value of a key.
as_settings <- function(values, argument) {
  if (length(values) > 0 && !has_names(values)) abort("every value in `", argument, "` needs a name")
  setting <- function(name, value) {
    paste0(name, "=", if (is.logical(value)) tolower(value) else as_text(value))
  }
  unlist(Map(setting, names(values), values), use.names = FALSE)
}

as_path <- function(path, argument) {
  if (!is.character(path) || length(path) == 0 || anyNA(path)) abort("`", argument, "` must be a path")
  path <- path.expand(path)
  ifelse(startsWith(path, "-"), file.path(".", path), path)
}
