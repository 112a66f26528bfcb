"""One small graph, a triangle with a tail, in every format."""

PAW = {
    "edgelist": "# paw\n1 2\n2 3\n1 3\n3 4\n",
    "csv": "source,target,weight\n1,2,0.5\n2,3,10\n1,3,7\n3,4,1200\n",
    "tsv": "from\tto\nZürich\tNew York\nNew York\tno\nZürich\tno\nno\t=1+1\n",
    "counted": "4\n0 1\n1 2\n0 2\n2 3\n",
    "adjlist": "a b c\nb a c\nc d\nd\n",
    "arrows": "a->b->c\nc <-> a; c -- d\n",
    "mermaid": "graph LR\n  a[Fetch] --> b & c\n  b -->|x| c --- d((D))\n",
    "python": "edges = [(0, 1), (1, 2),\n  (0, 2), (2, 'd')]\n",
    "pajek": '*Vertices 4\n1 "a b"\n2 b\n3 c\n4 d\n*Arcs\n1 2 5\n*Edgeslist\n3 1 2 4\n',
    "gexf": '<gexf xmlns="http://gexf.net/1.3"><graph><nodes>\n'
    + "".join(f'<node id="{v}"/>\n' for v in "abcd")
    + "</nodes><edges>\n"
    + "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in ("ab", "bc", "ac", "cd"))
    + "</edges></graph></gexf>\n",
    "tgf": "1 a\n2 b\n3 c\n4 d\n#\n1 2\n2 3 fast\n1 3\n3 4\n",
    "matrix": ",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n",
    "dot": 'graph g {\n a -- b -- c [label=<<b>x</b>>];\n {a "d"} -- c:n;\n}\n',
    "gml": "graph [\n"
    + "".join(f' node [ id {v} label "v{v}" ]\n' for v in range(4))
    + "".join(f" edge [ source {u} target {v} ]\n" for u, v in ("01", "12", "02", "23"))
    + "]\n",
    "graphml": '<?xml version="1.0"?>\n<graphml><graph>\n'
    + "".join(f'<node id="{v}"/>\n' for v in "abcd")
    + "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in ("ab", "bc", "ac", "cd"))
    + "</graph></graphml>\n",
    "json": '{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": 4}],\n'
    ' "links": [{"source": "a", "target": "b"}, ["b", "c"], ["a", "c", 2], ["c", 4]]}\n',
    "yaml": "nodes: [a, b, no, 007]\nedges:\n  - {source: a, target: b}\n"
    "  - [b, no]\n  - [a, no]\n  - [no, 007]\n",
    "graph6": "Cx\n",
    "sparse6": ":CcM\n",
    "dimacs": "c paw\np edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 1\n3 2 1\n3 1 .5\n4 3 1\n",
    "metis": "% paw\n4 4\n2 3\n1 3\n1 2 4\n3\n",
    "off": "OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n0 2 0\n3 0 1 2\n2 2 3\n",
    "obj": "o paw\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 2 0\nf 1/1 2/1 3/1\nl -2 -1\n",
    "anynet": "router 0 router 1 5 router 2\nrouter 1 router 2 router 0\nrouter 2 node 0\n",
}


def links(graph):
    return sorted("-".join(sorted(graph.names[v] for v in edge)) for edge in graph.edges.tolist())
