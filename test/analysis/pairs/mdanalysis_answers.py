"""Prints MDAnalysis's answers to the pair analyses as JSON, for a topology and a trajectory."""

import json
import sys

import MDAnalysis as mda
import numpy as np
from MDAnalysis.analysis import contacts, rdf
from MDAnalysis.analysis.hydrogenbonds import HydrogenBondAnalysis

FRAMES = 12
BASIC = "resname ARG LYS and name NH* NZ"
ACIDIC = "resname ASP GLU and name OE* OD*"


def hydrogen_bonds(u: mda.Universe) -> dict[str, object]:
    found = HydrogenBondAnalysis(u, between=["protein", "all"], update_selections=False).run(stop=FRAMES)
    return {
        "rows": found.results.hbonds.tolist(),
        "types": found.count_by_type().tolist(),
        "lifetime": found.lifetime(tau_max=6, window_step=2, intermittency=2)[1].tolist(),
    }


def native_contacts(u: mda.Universe) -> dict[str, object]:
    u.trajectory[0]
    groups = (u.select_atoms("protein and name O*"), u.select_atoms("name OW"))
    soft = contacts.Contacts(u, groups, groups, method="soft_cut").run(stop=FRAMES)
    path = contacts.q1q2(u, "name CA", radius=8).run()
    return {"soft": soft.results.timeseries[:, 1].tolist(), "q1q2": path.results.timeseries[:, 1:].tolist()}


def distributions(u: mda.Universe) -> dict[str, object]:
    sites = rdf.InterRDF_s(u, [[u.select_atoms(BASIC), u.select_atoms(ACIDIC)]], nbins=15, range=(0, 15)).run()
    oxygens, hydrogens = (u.select_atoms(f"resid 40:439 and name {name}") for name in ("OW", "HW*"))
    exclusions: dict[str, dict[str, object]] = {
        "block": {"exclusion_block": (1, 2)},
        "residue": {"exclude_same": "residue"},
    }
    answers: dict[str, object] = {
        "sites": {"rdf": np.ravel(sites.results.rdf).tolist(), "cdf": np.ravel(sites.get_cdf()).tolist()}
    }
    for name, exclusion in exclusions.items():
        results = rdf.InterRDF(oxygens, hydrogens, nbins=6, range=(0, 9), **exclusion).run(stop=FRAMES).results
        answers[name] = {"count": results.count.tolist(), "rdf": results.rdf.tolist()}
    return answers


if __name__ == "__main__":
    universe = mda.Universe(*sys.argv[1:], tpr_resid_from_one=True)
    print(json.dumps({"bonds": hydrogen_bonds(universe), **native_contacts(universe), **distributions(universe)}))
