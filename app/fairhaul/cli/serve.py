"""`fairhaul serve` and `fairhaul worker`."""

from typing import Annotated

import typer

from fairhaul.cli.service_errors import exit_on_error, refuse_on_windows


def _greeting(host: str, port: int, needs_key: bool) -> str:
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://[{reachable}]:{port}" if ":" in reachable else f"http://{reachable}:{port}"
    curl = 'curl -s -H "Authorization: Bearer $FAIRHAUL_KEY"' if needs_key else "curl -s"
    return (
        f"fairhaul is at {url} and its API reference at {url}/docs\n"
        "Plan an example (the very first start compiles for a minute or two; audits are ready first):\n\n"
        f"  {curl} {url}/v1/examples/paper | {curl} '{url}/v1/plans?wait=300' "
        "-H 'Content-Type: application/json' -d @-\n"
    )


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on. Any but loopback needs API keys.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
) -> None:
    """Run the API and the web page, with workers inside."""
    refuse_on_windows("serve")
    with exit_on_error():
        from fairhaul.api import server

        server.serve(host, port, lambda bound_port, needs_key: typer.echo(_greeting(host, bound_port, needs_key)))


def worker(
    metrics_port: Annotated[int | None, typer.Option(min=1, max=65535, help="Serve Prometheus metrics here.")] = None,
    metrics_host: Annotated[str, typer.Option(help="The address for the metrics, which need no key.")] = "127.0.0.1",
) -> None:
    """Run workers only, on the database that the API uses."""
    refuse_on_windows("worker")
    with exit_on_error():
        from fairhaul.api import server

        server.work(metrics_host, metrics_port)


def register(app: typer.Typer) -> None:
    app.command()(serve)
    app.command()(worker)
