"""Lofts a tapered wing from an airfoil's points, and hands it to trimesh: python wing.py FOIL.dat"""

import sys

import numpy as np
import trimesh

import batten

foil = np.loadtxt(sys.argv[1], skiprows=1)
sections = [np.insert(foil * chord, 1, y, axis=1) for y, chord in [(0, 200), (500, 100)]]
mesh = batten.loft(sections).mesh(tolerance=0.01)
wing = trimesh.Trimesh(mesh.vertices, mesh.faces)
print(f"watertight {wing.is_watertight}, volume {wing.volume:.0f}")
