# A user's function with all that it needs in another R session, and a digest that an edit changes.

# Writes it to a study's folder, and returns the `command` that runs it.
bundle_command <- function(name, fun, role, folder, globals) {
  bundle <- bundle_function(fun, globals)
  version <- digest(list(role, bundle$fingerprint))
  path <- file.path(folder, "functions", paste0(version, ".rds"))
  write_atomically(path, function(staged) {
    file <- file(staged, "wb")
    on.exit(close(file))
    # A worker must load the packages before it can read the objects.
    serialize(c(bundle[c("attached", "loaded")], role = role, directory = getwd()), file)
    suppressWarnings(serialize(bundle[c("fun", "globals", "options", "rng")], file))
  })
  list(
    run = I(c("Rscript", "--vanilla", "-e", "kmodels:::serve()", name)), version = version,
    environment = list(
      KMODELS_FUNCTION = normalizePath(path), R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep)
    )
  )
}

# Those of R's options that change what a model computes.
carried_options <- c("contrasts", "na.action", "matprod", "digits", "scipen", "OutDec")

bundle_function <- function(fun, globals) {
  found <- new.env()
  found$globals <- registered_s3_methods()
  found$seen <- list()
  # Dispatch reaches a method that no code names.
  roots <- c(globals, Filter(is_own_s3_method, ls(globalenv())))
  options <- options()[carried_options]
  fingerprint <- list(
    fingerprint(found$globals, found), fingerprint(fun, found), fingerprint_names(roots, globalenv(), found),
    R.version.string, RNGkind()
  )
  packages <- sort(unique(found$packages), method = "radix")
  list(
    fun = fun, globals = found$globals, options = without_nulls(options), rng = RNGkind(),
    attached = rev(setdiff(.packages(), "kmodels")),
    loaded = union(packages, packages_with_methods(found$classes)),
    fingerprint = c(fingerprint, options, packages, lapply(packages, version_of))
  )
}

is_own_s3_method <- function(name) {
  grepl(".\\..", name) && is.function(get0(name, globalenv())) &&
    isTRUE(tryCatch(utils::isS3method(name, envir = globalenv()), condition = function(e) FALSE))
}

# Those from .S3method(), which are in a package's table without being any package's.
registered_s3_methods <- function() {
  packages <- setdiff(loadedNamespaces(), "base")
  declared <- unlist(lapply(packages, function(package) {
    methods <- getNamespaceInfo(package, "S3methods")
    paste(methods[, 1], methods[, 2], sep = ".")
  }))
  homes <- c(globalenv(), lapply(c("base", packages), asNamespace))
  methods <- unlist(lapply(homes, function(home) {
    table <- get0(".__S3MethodsTable__.", home, inherits = FALSE) %||% emptyenv()
    mget(setdiff(names(table), declared), table)
  }))
  own <- Filter(function(method) identical(topenv(environment(method) %||% baseenv()), globalenv()), methods)
  as.list(own[order(as.character(names(own)), method = "radix")])
}

version_of <- function(package) format(utils::packageVersion(package))

packages_with_methods <- function(classes) {
  classes <- setdiff(classes, c("data.frame", "factor", "ordered", "formula", "Date", "POSIXct", "POSIXt"))
  has_method <- function(package) any(getNamespaceInfo(package, "S3methods")[, 2] %in% classes)
  Filter(has_method, setdiff(loadedNamespaces(), "base"))
}

# What an object is, apart from comments, compilation and addresses. `found` gathers what it needs.
fingerprint <- function(x, found) {
  found$classes <- union(found$classes, oldClass(x))
  if (is.environment(x)) return(fingerprint_environment(x, found))
  if (is.function(x)) return(fingerprint_function(x, found))
  if (is.language(x)) return(fingerprint_code(x, attr(x, ".Environment") %||% globalenv(), found))
  parts <- lapply(attributes(x), fingerprint, found)
  if (is.list(x)) return(list(lapply(unclass(x), fingerprint, found), parts))
  if (!is.atomic(x)) return(list(typeof(x), parts))
  attributes(x) <- NULL
  list(if (is.character(x)) enc2utf8(x) else x, parts)
}

fingerprint_function <- function(fun, found) {
  home <- environment(fun) %||% baseenv()
  if (is_package(home)) return(list(fingerprint_environment(home, found), deparse(fun)))
  first_seen(fun, found) %||% fingerprint_code(fun, home, found)
}

fingerprint_environment <- function(env, found) {
  if (is_package(env)) {
    name <- sub("^package:", "", environmentName(env))
    found$packages <- c(found$packages, name)
    return(name)
  }
  if (identical(env, globalenv()) || identical(env, emptyenv())) return(environmentName(env))
  first_seen(env, found) %||% lapply(mget(sort(names(env), method = "radix"), env), fingerprint, found)
}

# An object that refers to itself is described once, and then by its number.
first_seen <- function(x, found) {
  position <- Position(function(other) identical(other, x), found$seen, nomatch = 0)
  if (position > 0) return(position)
  found$seen <- c(found$seen, list(x))
  NULL
}

fingerprint_code <- function(code, home, found) {
  text <- deparse(code, control = c("keepInteger", "keepNA", "hexNumeric", "niceNames"))
  names <- globals::findGlobals(code, envir = home, attributes = FALSE, dotdotdot = "return")
  qualified <- unlist(regmatches(text, gregexpr("[[:alnum:].]+(?=::)", text, perl = TRUE)))
  found$packages <- c(found$packages, Filter(is_installed, unique(qualified)))
  names <- c(names, shadowing_names(code, home), quoted_functions(text, home))
  list(text, fingerprint_names(names, home, found))
}

# A name that looks local may be global in places. That is an error in a worker, unless a package has
# an object of that name to stand in for the user's; so such objects go along, as do functions.
shadowing_names <- function(code, home) {
  arguments <- if (is.function(code)) formals(code)
  used <- all.names(if (is.function(code)) as.expression(c(body(code), Filter(is.call, arguments))) else code)
  is_own <- function(name, mode) !is_package(where(name, home, mode) %||% baseenv())
  shadows <- function(name) !name %in% names(arguments) && exists(name, parent.env(globalenv()))
  Filter(function(name) is_own(name, "function") || (is_own(name, "any") && shadows(name)), unique(used))
}

is_installed <- function(package) nzchar(system.file(package = package))

# do.call("helper") and the like name a function in a string.
quoted_functions <- function(text, home) {
  words <- unlist(regmatches(text, gregexpr("(?<=\")[[:alpha:].][[:alnum:]._]*(?=\")", text, perl = TRUE)))
  Filter(function(word) exists(word, home, mode = "function"), words)
}

fingerprint_names <- function(names, home, found) {
  names <- sort(unique(as.character(names)), method = "radix")
  # A call passes over anything of its name that is no function.
  sapply(names, simplify = FALSE, function(name) {
    places <- unique(list(where(name, home, "any"), where(name, home, "function")))
    lapply(without_nulls(places), fingerprint_binding, name, found)
  })
}

fingerprint_binding <- function(env, name, found) {
  if (is_package(env)) return(fingerprint_environment(env, found))
  # An argument that was never given has no value.
  value <- tryCatch(
    if (name == "...") eval(quote(list(...)), env) else get(name, env), error = function(e) NULL
  )
  is_searched <- any(vapply(seq_along(search()), function(at) identical(as.environment(at), env), NA))
  if (is_searched && !name %in% names(found$globals)) found$globals[name] <- list(value)
  fingerprint(value, found)
}

where <- function(name, env, mode) {
  while (!identical(env, emptyenv())) {
    is_here <- tryCatch(exists(name, env, mode = mode, inherits = FALSE), error = function(e) FALSE)
    if (is_here) return(env)
    env <- parent.env(env)
  }
}

is_package <- function(env) {
  isNamespace(env) || identical(env, baseenv()) || startsWith(environmentName(env), "package:")
}

digest <- function(x) {
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(serialize(x, NULL, version = 2), path)
  unname(tools::md5sum(path))
}
