"""The commands that look after the add-in. `doctor` must run even where a package is missing."""

from argparse import Namespace

from xl_facloc.errors import InputError


def addin(options: Namespace) -> int:
    from xl_facloc.addin import build, install

    if options.action == "build":
        path = options.path / build.FILE_NAME if options.path.is_dir() else options.path
        if path.suffix.lower() != ".xlam":
            raise InputError(f"{path} is not an add-in's name. Give a folder, or a name that ends in .xlam.")
        install.save(path, build.build())
        print(f"Built {path}")
    elif options.action == "install":
        for path in install.install():
            print(f"Wrote {path}")
        _compile()
        print("Restart Excel, and look for the Facility Location tab.")
    else:
        print("\n".join(f"Removed {path}" for path in install.uninstall()) or "The add-in is not installed.")
    return 0


def _compile() -> None:
    """Now, so that the first large solve is already fast."""
    from xl_facloc.solvers.fast.compiling import compiler

    compiler.compile_now(lambda message: print(f"{message}.", flush=True))


def doctor(options: Namespace) -> int:
    from xl_facloc.addin.doctor import examine

    findings = examine()
    print("\n".join(map(str, findings)))
    return int(any(finding.remedy for finding in findings))
