"""`k2002-bench udev`"""

from pathlib import Path

import click


@click.command("udev", short_help="Give two USB CAN adapters stable names and a bit rate.")
@click.option(
    "--bitrate",
    type=click.IntRange(5000, 1_000_000),
    metavar="BIT/S",
    help="The buses' bit rate. It is unpublished, so there is no default: ask the maker.",
)
@click.option("--direct", metavar="NAME", help="The interface that is on CAN, such as can0.")
@click.option("--inverse", metavar="NAME", help="The interface that is on CAN\\.")
@click.option("--sample-point", type=click.FloatRange(50, 95), metavar="PERCENT")
@click.option("--listen-only", is_flag=True, help="Keep the adapters silent, for first contact.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="udev",
    show_default=True,
    help="The folder for the files.",
)
@click.option("--force", is_flag=True, help="Replace files that are already there.")
def command(
    bitrate: int | None,
    direct: str | None,
    inverse: str | None,
    sample_point: float | None,
    listen_only: bool,
    out: Path,
    force: bool,
) -> None:
    """Write udev rules and systemd-networkd files for the adapters that are plugged in.

    They become k2002a (CAN) and k2002b (CAN\\). Nothing is installed: the commands for that are
    printed. Without --bitrate, the adapters are only listed.
    """
    import shlex

    from bench.base.errors import printable
    from bench.commissioning.can import udev

    found = udev.find_adapters()
    if bitrate is None and found:
        click.echo("\n".join(printable(str(adapter)) for adapter in found))
        click.echo("Nothing was written. Give --bitrate to write the files.", err=True)
        return
    chosen = udev.choose(found, direct, inverse)
    texts = udev.files(chosen, found, bitrate or 0, sample_point, listen_only)
    udev.write(out, texts, force=force)
    for name, bus, adapter in zip(udev.NAMES, ("CAN", "CAN\\"), chosen, strict=True):
        known = "serial number" if udev.by_serial(adapter, found) else "USB port: keep it there"
        click.echo(printable(f"{name} ({bus}) is {adapter}; known by its {known}"))
    folder = shlex.quote(str(out))
    click.echo(
        f"\nTo install the files, run these, and then plug the adapters in again:\n"
        f"  sudo cp {folder}/{udev.RULES} /etc/udev/rules.d/\n"
        f"  sudo cp {folder}/70-k2002?.network /etc/systemd/network/\n"
        "  sudo udevadm control --reload\n"
        "  sudo systemctl enable --now systemd-networkd && sudo networkctl reload"
    )
