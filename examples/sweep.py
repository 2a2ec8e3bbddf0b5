"""A design sweep on Dask, with one engine for each worker: python sweep.py [SCHEDULER]

Without a scheduler's address it starts two workers on this machine.
"""

import sys

import numpy as np
from distributed import Client, LocalCluster, Worker, WorkerPlugin, get_worker

import batten


class Engines(WorkerPlugin):
    """Gives each worker its engine, also one that joins later."""

    name = "batten"

    def setup(self, worker: Worker) -> None:
        self.engine = batten.Engine()


def vase(waist: float) -> batten.Model:
    turn = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    rings = [(40, 0), (waist, 50), (40, 100)]
    sections = [np.column_stack([r * np.cos(turn), r * np.sin(turn), np.full_like(turn, z)]) for r, z in rings]
    return batten.loft(sections)


def mesh_on_worker(model: batten.Model) -> batten.Mesh:
    engine: batten.Engine = getattr(get_worker().plugins[Engines.name], "engine")  # noqa: B009
    return engine.mesh(model, tolerance=0.01)


def main() -> None:
    address = sys.argv[1] if len(sys.argv) > 1 else None
    cluster = address or LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    waists = [20.0, 30.0, 40.0, 50.0]
    with Client(cluster) as client:
        client.register_plugin(Engines())
        meshes = client.gather(client.map(mesh_on_worker, [vase(waist) for waist in waists]))
    if isinstance(cluster, LocalCluster):
        cluster.close()
    for waist, mesh in zip(waists, meshes, strict=True):
        print(f"waist {waist:g}: {len(mesh.faces)} triangles, volume {mesh.info.volume:.0f}")


if __name__ == "__main__":
    main()
