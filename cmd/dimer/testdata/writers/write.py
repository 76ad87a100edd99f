"""Save random problems with the real writers: write.py FOLDER SEED COUNT.

It prints a line of JSON for each file, with the graph that the file holds.
"""

import csv
import json
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import scipy.sparse
import xlsxwriter
from problems import Cell, Problem, edge_list, matrix, points


@dataclass
class Saved:
    """A file, and how much of its problem's labelling it keeps."""

    path: Path
    how: str
    headed: bool = True
    indexed: bool = True  # it has the names of a matrix's rows
    r_code: str = ""  # writes the file, if it is not written yet


def needs_header(p: Problem) -> bool:
    """Report whether nothing but the headings tells the columns apart."""
    return p.kind == "points" and p.headings is not None


def with_pandas(rng: Random, p: Problem, stem: Path) -> Saved:
    """Save a data frame as text or as a workbook, perhaps after an earlier round."""
    frame = pd.DataFrame(p.rows, columns=p.headings, index=p.row_names)
    index, header = rng.random() < 0.6, rng.random() < 0.85 or needs_header(p)
    if p.kind != "matrix" and rng.random() < 0.2:
        frame = frame.sample(frac=1, random_state=rng.randrange(1000))
    if p.kind != "matrix" and header and rng.random() < 0.2:
        frame = frame.reset_index(names=rng.choice(["index", "Unnamed: 0"]))
    if rng.random() < 0.25:
        engine, margin = rng.choice(["openpyxl", "xlsxwriter"]), rng.choice([0, 0, 2])
        path = stem.with_suffix(".xlsx")
        frame.to_excel(path, engine=engine, index=index, header=header, startrow=margin, startcol=margin)
        return Saved(path, f"to_excel {engine} {index=} {header=}", header, index)
    sep, decimal = rng.choice([(",", "."), (",", "."), (",", "."), ("\t", "."), (";", ","), ("|", ".")])
    quoting = rng.choice([csv.QUOTE_MINIMAL] * 4 + [csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL])
    encoding, path = rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]), stem.with_suffix(".csv")
    frame.to_csv(path, index=index, header=header, sep=sep, decimal=decimal, quoting=quoting, encoding=encoding)
    return Saved(path, f"to_csv {index=} {header=} {quoting=}", header, index)


def sheet_rows(rng: Random, p: Problem) -> list[list[Cell]]:
    """Return the cells as a person lays them out."""
    top: list[list[Cell]] = [list(p.headings)] if p.headings else []
    if p.row_names is None:
        return top + p.rows
    corner = rng.choice([None, "worker" if p.flags else "city"])
    return [[corner, *top[0]]] + [[name, *row] for name, row in zip(p.row_names, p.rows, strict=True)]


def with_openpyxl(rng: Random, p: Problem, stem: Path) -> Saved:
    """Save a workbook, perhaps under a merged title."""
    book, path = openpyxl.Workbook(), stem.with_suffix(".xlsx")
    sheet = book.worksheets[0]
    if rng.random() < 0.4:
        sheet.append(["Plan for the spring"])
        sheet.merge_cells("A1:B1")
        sheet.append([])
    for row in sheet_rows(rng, p):
        sheet.append(row)
    book.save(path)
    return Saved(path, "openpyxl")


def with_xlsxwriter(rng: Random, p: Problem, stem: Path) -> Saved:
    """Save a workbook with a number format, and perhaps formulas with their values."""
    path, margin, formulas = stem.with_suffix(".xlsx"), rng.choice([0, 1]), rng.random() < 0.3
    with xlsxwriter.Workbook(path, {"constant_memory": rng.random() < 0.3}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": rng.choice(["General", "#,##0.0"])})
        for i, row in enumerate(sheet_rows(rng, p)):
            for j, cell in enumerate(row):
                if formulas and isinstance(cell, float):
                    sheet.write_formula(margin + i, margin + j, f"={cell}*1", style, cell)
                elif cell is not None:
                    sheet.write(margin + i, margin + j, cell, style)
    return Saved(path, "XlsxWriter")


def r_vector(cells: list[Cell]) -> str:
    """Spell a list in R."""
    return "c(" + ",".join("NA" if cell is None else json.dumps(cell, ensure_ascii=False) for cell in cells) + ")"


def with_r(rng: Random, p: Problem, stem: Path) -> Saved:
    """Leave the R that saves a matrix or a data frame."""
    columns = ",".join(f"V{j + 1}={r_vector(list(cells))}" for j, cells in enumerate(zip(*p.rows, strict=True)))
    code = f"x <- data.frame({columns})\n"
    if p.kind == "matrix":
        code += "x <- unname(as.matrix(x))\n"
    if p.headings:
        code += f"colnames(x) <- {r_vector(list(p.headings))}\n"
    if p.row_names:
        code += f"rownames(x) <- {r_vector(list(p.row_names))}\n"
    elif p.kind != "matrix" and rng.random() < 0.2:
        code += "x <- x[order(x[[2]]), ]\n"
    function = rng.choice(["write.csv", "write.csv", "write.csv2", "write.table", "write.table"])
    index, header = rng.random() < 0.6, function != "write.table" or rng.random() < 0.8 or needs_header(p)
    options = f"row.names={str(index).upper()}, quote={rng.choice(['TRUE', 'TRUE', 'FALSE'])}"
    if function == "write.table":
        options += f", col.names={str(header).upper()}, sep={json.dumps(rng.choice([' ', ' ', chr(9)]))}"
    path = stem.with_suffix(".txt" if function == "write.table" else ".csv")
    return Saved(path, f"{function} {options}", header, index, f"{code}{function}(x, '{path.name}', {options})\n")


def with_networkx(rng: Random, p: Problem, stem: Path) -> Saved:
    """Save a graph with one side in one of NetworkX's formats."""
    graph, key = nx.Graph(), rng.choice(["weight", "weight", "cost"])
    weighted = len(p.rows[0]) == 3
    graph.add_edges_from((u, v, {key: cost} if weighted else {}) for u, v, cost in p.edges)
    form = rng.choice(["edgelist", "edgelist", "edgelist", "gml", "graphml", "json"])
    path = stem.with_suffix("." + form)
    data = rng.choice([True, [key] if weighted else False])
    if form == "edgelist":
        nx.write_edgelist(graph, path, data=data, delimiter=rng.choice([" ", " ", ",", "\t"]))
    elif form == "json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges=rng.choice(["edges", "links"]))))
    else:
        (nx.write_gml if form == "gml" else nx.write_graphml)(graph, path)
    return Saved(path, f"NetworkX {form} {data=}", headed=form != "edgelist" or data is True)


def with_scipy(rng: Random, p: Problem, stem: Path) -> Saved:
    """Save a matrix with SciPy or NumPy."""
    dense = np.array([[np.inf if cell is None else cell for cell in row] for row in p.rows])
    sparse = scipy.sparse.coo_array(np.where(np.isinf(dense), 0, dense))
    form = rng.choice(["mtx", "npz", "npy", "txt"])
    path = stem.with_suffix("." + form)
    if form == "mtx":
        scipy.io.mmwrite(path, sparse, symmetry=rng.choice(["AUTO", "general"]))
    elif form == "npz":
        scipy.sparse.save_npz(path, sparse.asformat(rng.choice(["csr", "csc", "coo"])), compressed=rng.random() < 0.5)
    elif form == "npy":
        np.save(path, np.asfortranarray(dense) if rng.random() < 0.5 else dense)
    else:
        np.savetxt(path, dense, delimiter=rng.choice([" ", ","]), fmt=rng.choice(["%.18e", "%.12g"]))
    return Saved(path, "SciPy " + form, headed=False, indexed=False)


def save_one(rng: Random, stem: Path) -> tuple[Problem, Saved]:
    """Draw a problem, and save it with a writer that suits it."""
    p = rng.choice([edge_list, matrix, points])(rng)
    writers: list[Callable[[Random, Problem, Path], Saved]] = [with_pandas, with_r] * 3
    writers += [with_openpyxl, with_xlsxwriter]
    if p.kind == "edges" and not p.flags:
        writers += [with_networkx] * 2
    if p.kind == "matrix":
        writers += [with_scipy] * 2
    return p, rng.choice(writers)(rng, p, stem)


def main(folder: Path, seed: int, count: int) -> None:
    """Write the files, and describe them."""
    script = []
    for k in range(seed, seed + count):
        p, saved = save_one(Random(k), folder / str(k))
        script.append(saved.r_code)
        labelled = saved.headed and (saved.indexed or p.kind != "matrix")
        described = {
            "file": saved.path.name,
            "how": f"{p.kind}, {saved.how}",
            "flags": p.flags,
            "clean": p.usual and labelled,
            "named": p.named and (labelled or p.kind != "matrix"),
            "vertices": p.vertices,
            "edges": [{"u": str(u), "v": str(v), "cost": cost} for u, v, cost in p.edges],
        }
        print(json.dumps(described))
    (folder / "write.R").write_text("".join(script), encoding="utf-8")
    subprocess.run(["env", "LC_ALL=C.UTF-8", "Rscript", "write.R"], cwd=folder, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
