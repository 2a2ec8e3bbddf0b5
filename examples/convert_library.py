"""Converts a library of CAD files on Dask, and goes on past bad ones: python convert_library.py FROM TO [SCHEDULER]

Each file under FROM gets a GLB at the same place under TO. The workers have to see both folders. Without a
scheduler's address it starts two workers on this machine.
"""

import re
import sys
import warnings
from pathlib import Path

from distributed import Client, LocalCluster, as_completed

import batten

CAD_FILE = re.compile(r"\.(step|stp|stpz|iges|igs)(\.gz)?$", re.IGNORECASE)


def convert(source: Path, target: Path) -> str:
    target.parent.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", batten.BattenWarning)  # the counts below say as much
    info = batten.Engine("cpu", threads=1).write(batten.read(source), target)
    doubts = info.failed_faces + info.unproven_faces
    return f"{info.triangles} triangles" + (f", {doubts} faces unread or unproven" if doubts else "")


def main() -> int:
    library, meshes, *address = sys.argv[1:]
    sources = sorted(path for path in Path(library).resolve().rglob("*") if CAD_FILE.search(path.name))
    names = [source.relative_to(Path(library).resolve()) for source in sources]
    targets = [Path(meshes).resolve() / f"{name}.glb" for name in names]
    cluster = (
        address[0]
        if address
        else LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    )

    failures = 0
    with Client(cluster) as client:
        name_of = dict(zip(client.map(convert, sources, targets), names, strict=True))
        for future in as_completed(list(name_of)):
            error = future.exception()  # also that of a worker that was killed
            failures += error is not None
            print(f"{name_of[future]}: {f'failed: {error}' if error else future.result()}")
    if isinstance(cluster, LocalCluster):
        cluster.close()
    print(f"{len(sources) - failures} of {len(sources)} files converted")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
