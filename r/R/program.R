#' Find or install the kmodels program
#'
#' The package drives a program, and looks for it in this order: the option `kmodels.program`, the
#' package itself if it came from `make r-package`, the place where `install_kmodels()` puts it, and
#' the `PATH`. Its version must be the package's.
#'
#' @param from An archive from `make dist`, which needs no Rust; or a clone or a git URL, which is
#'   built with cargo. By default it is the commit that this package was installed from.
#' @returns The program's path. `kmodels_program()` gives `""` if there is none.
#' @examples
#' kmodels_program()
#' \dontrun{
#' install_kmodels()
#' }
#' @export
kmodels_program <- function() {
  places <- c(
    getOption("kmodels.program"),
    system.file("bin", program_name(), package = "kmodels"),
    Filter(file.exists, file.path(install_root(), "bin", program_name())),
    unname(Sys.which("kmodels"))
  )
  path.expand(c(places[nzchar(places)], "")[1])
}

#' @rdname kmodels_program
#' @export
install_kmodels <- function(from = NULL) {
  record <- utils::packageDescription("kmodels")
  source <- from %||% record$RemoteUrl %||% abort(
    "this package does not record where it came from; give `from` an archive, a clone or a git URL"
  )
  if (endsWith(source, ".tar.gz")) {
    unpack_program(source)
  } else if (!is.null(from) && dir.exists(source)) {
    build_program(c("--path", file.path(source, "crates", "kmodels")))
  } else {
    url <- if (dir.exists(source)) paste0("file://", normalizePath(source)) else source
    commit <- if (is.null(from)) record$RemoteSha
    build_program(c("--git", url, if (length(commit)) c("--rev", commit), "kmodels"))
  }
  invisible(file.path(install_root(), "bin", program_name()))
}

program_name <- function() if (.Platform$OS.type == "windows") "kmodels.exe" else "kmodels"

own_version <- function() unname(getNamespaceVersion("kmodels"))

install_root <- function() file.path(tools::R_user_dir("kmodels"), own_version())

unpack_program <- function(archive) {
  unpacked <- tempfile()
  on.exit(unlink(unpacked, recursive = TRUE))
  if (file.exists(archive)) utils::untar(archive, exdir = unpacked)
  program <- Sys.glob(file.path(unpacked, "*", "bin", program_name()))
  if (length(program) != 1) abort(archive, " is not an archive from `make dist`")
  folder <- file.path(install_root(), "bin")
  write_atomically(file.path(folder, program_name()), function(path) file.copy(program, path))
}

build_program <- function(source) {
  if (!nzchar(Sys.which("cargo"))) {
    abort("building kmodels needs Rust's cargo; install it, or give `from` an archive")
  }
  arguments <- c("install", "--locked", "--force", "--root", install_root(), source)
  if (system2("cargo", shQuote(arguments)) != 0) abort("cargo could not build kmodels")
}

write_atomically <- function(path, write) {
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  staged <- tempfile(tmpdir = dirname(path))
  on.exit(unlink(staged))
  if (isFALSE(write(staged)) || !file.rename(staged, path)) abort("cannot write ", path)
}
