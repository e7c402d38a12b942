"""Commands that make and revoke keys. They act on the store itself, so they need no key."""

from typing import Annotated

import typer

from rheoduct_cli.options import AsJson
from rheoduct_cli.printing import print_json, print_table
from rheoduct_cli.this_machine import existing_store, local_actor, local_store

app = typer.Typer(help="Make, list and revoke access keys.", no_args_is_help=True)


@app.command()
def create(
    name: Annotated[str, typer.Argument(help="The person or program, as the audit trail will name them.")],
    role: Annotated[str, typer.Option(help="viewer, engineer or admin.")] = "engineer",
) -> None:
    """Make a key and print it, once. From then on the service needs a key for everything."""
    from rheoduct_jobs.store import keys

    store = local_store()
    print(keys.create(store, name, role, local_actor()))
    typer.echo(f"That is the {role} key of {name}, for {store.place}. It will not be shown again.", err=True)


@app.command("list")
def listing(as_json: AsJson = False) -> None:
    """List the keys' names and roles."""
    from rheoduct_jobs.store import keys

    items = keys.listing(existing_store())
    if as_json:
        print_json(items)
    else:
        print_table(["name", "role", "created", "revoked"], [list(key.values()) for key in items])


@app.command()
def revoke(name: str) -> None:
    """Revoke a key at once."""
    from rheoduct_jobs.store import keys

    keys.revoke(existing_store(), name, local_actor())
    print(f"The key of {name} is revoked.")
