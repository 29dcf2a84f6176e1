"""One network in each format: two parallel links from 1 to 2, then 2 to 3, and 1 to 3."""

NETWORKS = {
    "net.dot": """/* a triangle */ graph "g" { rankdir=LR; node [kind=a]; edge [kind=x]
        1 -- 2:port -- {3} [weight=2]; // two links
        subgraph cluster { edge [kind="y" + "z"]; "1" -- 2 } 3 [label=<<b>end</b>>]
        1 -- 3 }""",
    "net.net": '% three\n*Network n\n*Vertices 3\n1 "1"\n2 "2"\n\n3 "3"\n*Arcs\n*Edges :1 "r"\n1 2\n2 3\n1 2\n1 3\n',
    "sndlib.txt": """?SNDlib native format; type: network; version: 1.0
NODES (
  1 ( 6.0 50.7 )  # the first
  2 ( 7.0 51.0 )
  3
)
LINKS (
  L1 ( 1 2 ) 0.00 0.00 0.00 0.00 ( 40.00 3290.00 )
  L2 ( 2 3 ) 0.00 0.00 0.00 0.00 ( )
  L3 ( 1 2 ) 0.00 0.00 0.00 0.00 ( )
  L4 ( 1 3 ) 0.00 0.00 0.00 0.00 ( )
)
DEMANDS (
  D1 ( 1 3 ) 1 34.00 UNLIMITED
)
""",
    "sndlib.xml": '<network xmlns="urn:x"><networkStructure>'
    '<nodes><node id="1"/><node id="2"/><node id="3"/></nodes><links>'
    + "".join(
        f'<link id="L{n}"><source>{u}</source><target>{v}</target></link>'
        for n, (u, v) in enumerate(["12", "23", "12", "13"])
    )
    + "</links></networkStructure><demands><demand><source>1</source><target>3</target></demand></demands></network>",
    "case.m": """function mpc = triangle
mpc.bus = [ % in MW
    1 3 0 0 0 0 1 1 0 132 1 1.1 0.9;
    2 1 0 0 0 0 1 1 0 132 1 1.1 0.9
    3, 1, 0, 0, 0, 0, 1, 1, 0, 33, 1, 1.1, 0.9;
];
%{
mpc.branch = [];
%}
mpc.branch = [
    1 2 0.1 0.2 0 0 0 0 0 0 1 -360 360;  2 3 0.1 0.2 0 0 0 0 0.98 0 1 -360 360;
    1 2 0.1 0.2 0 0 0 0 0 0 1 ...
        -360 360;
%   2 3 0.1 0.2 0 0 0 0 0 0 1 -360 360;
    1 3 0.1 0.2 0 0 0 0 0 0 1 -360 360;
];
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;
""",
    "net.gml": "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] "
    + " ".join(f"edge [ source {u} target {v} ]" for u, v in ["12", "23", "12", "13"])
    + " ]",
    "net.graphml": '<graphml><graph><node id="1"/><node id="2"/><node id="3"/>'
    + "".join(f'<edge source="{u}" target="{v}"/>' for u, v in ["12", "23", "12", "13"])
    + "</graph></graphml>",
}
