//! What small files are read as, and which are refused.

use hyperdist::harness;

use super::{check, expect, folder, read, read_folder, read_path, worded};

#[test]
#[rustfmt::skip]
fn a_hyperedge_a_line() {
    check(&[
        ("a.hg", "", "", ""),
        ("a.hg", "# nothing\n\n", "", ""),
        ("a.hg", "007 7 7\n\n# c\n% d\n 7\t8 # why\n", "", "0=007+7 1=7+8"),
        ("a.hg", "a b\nb c\n", "", "0=a+b 1=b+c"),
        ("a.hg", "1 2,3\n3\t4;5\n", "", "0=1+2+3 1=3+4+5"),
        ("a.hg", "a b c\nc,d\nd\te\n", "", "error: line 2 … --separator any"),
        ("a.hg", "a b c\nc,d\nd\te\n", "separator=any", "0=a+b+c 1=c+d 2=d+e"),
        ("a.hg", "a,b c\nc d\n", "", "error: --separator comma … --separator any"),
        ("a.hg", "a,b c\nc d\n", "separator=comma", "0=a+b c 1=c d"),
        ("a.hg", "a\u{a0}b c\u{a0}\n", "", "error: no-break … --separator any"),
        ("a.hg", "a\u{a0}b c\u{a0}\n", "separator=any", "0=a+b+c"),
        ("a.hg", "a\u{a0}b c\u{a0}\n", "separator=space", "0=a b+c"),
        ("a.csv", "Our groups,,\n,,\na,b,c\nc,d\ne\n", "", "error: line 1 … --header yes"),
        ("a.txt", "```\na b c\n```\n", "", "error: backticks"),
        ("a.hg", "New York, Rio ,\nSan José\nNew York,東京\n,,\n", "", "0=New York+Rio 1=San José 2=New York+東京"),
        ("a.hg", "Doe, J\tRoe, R\nPoe, E\n", "", "error: --separator tab"),
        ("a.hg", "Doe, J\tRoe, R\nPoe, E\n", "separator=tab", "0=Doe, J+Roe, R 1=Poe, E"),
        ("a.hg", "\"New York\" \"a \"\"b\"\", c\" 5\"\n", "", "0=5\"+New York+a \"b\", c"),
        ("a.hg", "x y\ny z\n1,2-diol x\n", "", "error: line 3 … --separator"),
        ("a.hg", "x y\n1,2-diol x\n", "separator=space", "0=x+y 1=1,2-diol+x"),
        ("a.hg", "a b\n\"c d\n", "", "error: line 2 … quote"),
        ("a.hg", "#rust go\ngo #rust\n", "", "error: line 1 … --comment none"),
        ("a.hg", "#rust #go\n#go #zig\n", "", "error: --comment none"),
        ("a.hg", "#rust go\ngo #rust\n", "comment=none", "0=#rust+go 1=#rust+go"),
        ("a.hg", "go #rust\n", "", "0=#rust+go"),
        ("a.hg", "edge node\n1 2\n", "", "1=2"),
        ("a.hg", "edge node\n1 2\n", "input-format=hg", "error: --header yes"),
        ("a.txt", "[1, 2]\n[]\n['a b', 2]\n", "", "0=1+2 1= 2=2+a b"),
        ("a.txt", "a b c\nb c d\n", "", "0=a+b+c 1=b+c+d"),
        ("a.txt", "My data\n1 2 3\n3 4\n5\n", "", "error: line 1 … --header yes"),
        ("a.txt", "My data\n1 2 3\n3 4\n5\n", "header=true", "0=1+2+3 1=3+4 2=5"),
        ("a.txt", "one\ntwo\n1 2 3\n3\n", "skip-lines=2", "0=1+2+3 1=3"),
        ("a.csv", "a,b,c\nc,d,\ne,,\n", "", "0=a+b+c 1=c+d 2=e"),
        ("a.csv", "node1,node2,node3\na,b,c\nc,d,\n", "", "0=a+b+c 1=c+d"),
        ("a.csv", "v1,v2,v3\nv3,v4\n", "", "0=v1+v2+v3 1=v3+v4"),
        ("a.hg", "paper,author\np1,ann\np1,bo\n", "", "error: --edge-column paper --vertex-column author"),
        ("a.hg", "paper,author\np1,ann\np1,bo\n", "edge-column=paper", "p1=ann+bo"),
        ("a.hg", "a b\n", "input-format=hg edge-column=1", "error: no columns to choose"),
        ("a.txt", "a1b2\n\nx.c\ny.c\nc3d4\n\nx.c\n", "", "error: just one name"),
    ]);
}

#[test]
#[rustfmt::skip]
fn tables() {
    check(&[
        ("a.csv", "edge,node\n", "", ""),
        ("a.txt", "Vertex_ID hyperedge\na e\nb e\n", "", "e=a+b"),
        ("a.csv", ",edges,nodes,weight\n0,e,a,2\n", "", "e=a ! weights"),
        ("a.csv", "Edge and node list\n\nEDGE;NODE;\ne;a, b;\n;;\nEdge;Node\ne;c\n", "", "e=a, b+c"),
        ("a.csv", "sep=;\nedge;node\ne;a\n", "", "e=a"),
        ("a.csv", "edge,node,note\ne,\"a\nb\",\"x\n\n#y\"\nf,,\n", "", "e=a\nb f="),
        ("a.csv", "edge,node\n,a\n", "", "=a ! no hyperedge"),
        ("a.csv", "paper,node\np,a\n", "", "p=a"),
        ("a.csv", "edge,node\ne,a\ne,Doe, J\n", "", "error: line 3 … in quotes"),
        ("a.csv", "edge,node\ne,a\ne\n", "", "error: line 3 … column 2"),
        ("a.csv", "edge,node\ne,\"a\nf,b\ng,\"c\n", "", "error: line 2 … quote"),
        ("a.csv", "edge,node\ne,a\nnode,edge\nb,f\n", "", "error: line 3 … another order"),
        ("a.csv", "edge,node\n#1,a\n", "", "error: line 2 … --comment"),
        ("a.csv", "edge,node\n#1,a\n", "comment=none", "#1=a"),
        ("a.csv", "edge,nodes\ne,\"a,b\"\n", "list-separator=,", "e=a+b"),
        ("a.csv", "edge,nodes\ne,\"a,b\"\n", "list-separator=none", "e=a,b"),
        ("a.csv", "edge,nodes\ne,\"['a', 'b']\"\nf,[]\n", "list-separator=comma", "e=a+b f="),
        ("a.csv", "edge,nodes\ne,New York\n", "vertex-column=2", "e=New York"),
        ("a.csv", "author,paper\nann,p1\nbo,p1\n", "", "error: \"author\", \"paper\" … --edge-column"),
        ("a.csv", "Title\nauthor,paper\nann,p1\n", "edge-column=Paper", "p1=ann"),
        ("a.csv", "author,paper\nann,p1\nbo,p1\n", "edge-column=2", "error: --header yes … --header no"),
        ("a.csv", "author,paper\nann,p1\n", "edge-column=book", "error: no column \"book\" … \"paper\""),
        ("a.csv", "1,2\n", "edge-column=0", "error: counts from 1"),
        ("a.csv", "1,2\n", "edge-column=1 vertex-column=1", "error: same column"),
        ("a.csv", "film,actor\nUp,Ed\n", "edge-column=1", "error: --header yes … --header no"),
        ("a.csv", "film,actor\nUp,Ed\n", "edge-column=1 header=true", "Up=Ed"),
        ("a.csv", "paper,author,year\np1,ann,\np1,bo,1999\np2,bo,\n", "", "error: --edge-column"),
    ]);
}

#[test]
#[rustfmt::skip]
fn several_columns_name_a_hyperedge() {
    const BASKETS: &str = "who,day,item\n7,mon,fig\n7,mon,yam\n7,tue,fig\n\"7,mon\",x,jam\n7,\"mon,x\",tea\nNA,mon,egg\n";
    const COLUMNS: &str = "edge-column=[\"who\",\"day\"] vertex-column=item";
    check(&[
        ("a.csv", BASKETS, &format!("{COLUMNS} null=[\"NA\"]"), "\"7,mon\",x=jam 7,\"mon,x\"=tea 7,mon=fig+yam 7,tue=fig =egg"),
        ("a.csv", "who,day,item\n7,,fig\n", COLUMNS, "=fig ! no hyperedge"),
        ("a.jsonl", "{\"who\": 7, \"day\": \"mon\", \"item\": \"fig\"}\n", COLUMNS, "7,mon=fig"),
        ("a.gaf", "!gaf-version: 2.2\nDB\tg1\t\"x\t\tGO:1\t\nDB\tg2\t\t\tGO:1\ty\n", "edge-column=5 vertex-column=2", "GO:1=g1+g2"),
        ("a.gaf", "!gaf-version: 2.2\nDB\tg1\t\t\tGO:1\t\n", "", "error: --edge-column 5 --vertex-column 2"),
    ]);
}

#[test]
fn lists_in_cells() {
    for (cell, separator, expected) in [
        ("a/b / c", "/", "a+b+c"),
        ("Ann Lee and Sandy", " and ", "Ann Lee+Sandy"),
        ("Lee, A., Wu, B. C.", ".,", "Lee, A.+Wu, B. C."),
        ("c(\"a, b\", \"c\")", ",", "a, b+c"),
        ("character(0)", ",", ""),
        ("{'Lee, A', \"O'Neil\", 'x [1]'}", ";", "Lee, A+O'Neil+x [1]"),
        ("frozenset({1, 2})", "comma", "1+2"),
        ("set()", ",", ""),
        ("['a' 'b c']", ",", "a+b c"),
        ("[\"\\u00e9\", \"\\ud83d\\ude00\", \"\\\"\"]", ",", "\"+é+😀"),
        ("{a,\"b c\"}", ",", "a+b c"),
        ("[none given]", ";", "[none given]"),
        ("[?]", ";", ""),
        ("a; [?]", ";", "a"),
    ] {
        let text = format!("edge,node\ne,\"{}\"\n", cell.replace('"', "\"\""));
        let options =
            serde_json::from_value(serde_json::json!({"list-separator": separator, "null": ["[?]"]}))
                .unwrap();
        let folder = folder(&[("a.csv", text)]);
        expect(worded(harness::read(&[folder.path().into()], &[], &options, 1)), &format!("e={expected}"));
    }
}

#[test]
#[rustfmt::skip]
fn even_rows_are_decided_only_on_evidence() {
    check(&[
        ("a.txt", "1 2\n1 3\n", "", "error: --edge-column 1 --vertex-column 2 … --vertex-column 1 --vertex-column 2"),
        ("a.txt", "1 2\n1 3\n", "input-format=hg", "0=1+2 1=1+3"),
        ("a.txt", "1 2\n1 3\n", "input-format=incidences", "1=2+3"),
        ("a.txt", "1 2 0.5\n1 3 1\n", "", "error: --edge-column … --input-format hg"),
        ("a.txt", "1 2 0.5\n1 3 1\n", "vertex-column=[1,2]", "0=1+2 1=1+3"),
        ("a.txt", "1 2 0.5\n1 3 1\n", "edge-column=2 vertex-column=1", "2=1 3=1"),
        ("a.csv", "1,2\n1,3\n4,\n", "", "error: --edge-column 2"),
        ("a.csv", "1,2\n1,3\n4,\n", "edge-column=1", "1=2+3 4="),
        ("a.csv", "ann,bo\nann,cy\nbo,cy\n", "", "error: --vertex-column 1 --vertex-column 2"),
        ("a.csv", "1,2,3\n1,3,4\n", "", "error: --input-format hg"),
        ("a.csv", "source,target,weight\na,b,2\n", "", "0=a+b ! weights"),
        ("a.txt", "# Directed graph: x\n# FromNodeId\tToNodeId\n1\t2\n1\t3\n", "", "0=1+2 1=1+3 ! directions"),
        ("a.txt", "# each edge has a node list\n1 2 3\n3\n", "", "0=1+2+3 1=3"),
        ("a.tsv", "#Drug\tGene\nD1\tG1\n#Drug\tGene\nD1\tG2\n", "", "error: --edge-column Drug --vertex-column Gene"),
        ("a.tsv", "#Drug\tGene\nD1\tG1\n#Drug\tGene\nD1\tG2\n", "edge-column=Drug", "D1=G1+G2"),
        ("a.tsv", "# Drug ID\tGene\nD1\tG1\nD1\tG2\n", "edge-column=gene", "G1=D1 G2=D1"),
        ("a.tsv", "# Gene 1\tGene 2\na\tb\n", "", "0=a+b"),
    ]);
}

#[test]
#[rustfmt::skip]
fn formats_of_their_own() {
    const MTX: &str = "%%MatrixMarket matrix coordinate real general\n% c\n3 2 3\n1 1 1\n2 1 1.0\n3 2 0\n";
    check(&[
        ("out.a", "% bip unweighted\n% 2 2 1\n1 1 \n2 1 \n", "", "1=1+2"),
        ("out.a", "% bip positive\n1 1 5 99\n2 1 1 99\n", "edge-column=1", "1=1 2=1 ! weights"),
        ("out.a", "% sym unweighted\n1 2\n", "", "0=1+2"),
        ("a.hgr", "% c\n2 4\n1 2\n\n2 03\n", "", "0=1+2 1=2+3 =4"),
        ("a.hgr", "3 2\n1\n\n2\n", "", "0=1 1= 2=2"),
        ("a.hgr", "2 2 11\n9 1 2\n9\n5\n5\n", "", "0=1+2 1= ! weights"),
        ("a.hgr", "3 2\n1 2\n", "", "error: line 1 … cut short"),
        ("a.hgr", "1 2\n1 2\n1\n", "", "error: line 3 … only 1 hyperedges"),
        ("a.hgr", "1 2\n0 1\n", "", "error: line 2 … from 1 to 2"),
        ("a.txt", "2 3\n1 2 3\n3\n", "", "error: --input-format hmetis"),
        ("a.txt", MTX, "", "1=1+2 2= =3"),
        ("a.mtx", MTX, "edge-column=row", "1=1 2=1 3= =2"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "", "1=2 2=1"),
        ("a.mtx", "%%MatrixMarket matrix array real general\n2 2\n1\n3\n0\n1\n", "edge-column=2", "1=1+2 2=2 ! weights"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n2 1\n", "", "error: cut short"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 3\n", "", "error: line 3 … column"),
        ("a.gmt", "S 1\t\ta\tb\t\nT\tna\n", "", "S 1=a+b T="),
        ("a.gmt", "S\tna\ta\nS\tna\tb\n", "merge-rows=true", "S=a+b"),
        ("a.gmt", "S na a b\n", "", "error: line 1 … tabs"),
        ("a.txt", "S\thttp://example.org\ta\n", "", "S=a"),
        ("a.hg", "PAR1 PAR2\n", "", "0=PAR1+PAR2"),
        ("a.csv", "PK\u{3}\u{4}", "", "error: zip"),
    ]);
}

#[test]
#[rustfmt::skip]
fn json() {
    check(&[
        ("a", r#"{"incidences": [{"node": 2.0, "edge": "NaN", "attrs": {"x": [NaN, -Infinity]}}]}"#, "", "NaN=2"),
        ("a.json", r#"{"incidences": [], "edges": [{"edge": "a\\\"b"}], "nodes": [{"node": -1}]}"#, "", r#"a\"b= =-1"#),
        ("a.json", r#"{"incidences": [{"edge": 1, "node": 2}, {"edge": 1, "node": "2"}]}"#, "", "1=2 ! 2 and \"2\""),
        ("a.json", r#"{"incidences": [{"edge": "2", "node": 2}, {"edge": "2", "node": "02"}]}"#, "", "2=02+2"),
        ("a.json", r#"{"incidences": [{"edge": 1, "node": 2, "weight": 3, "direction": "head"}]}"#, "", "1=2 ! weights"),
        ("a.json", r#"{"incidences": [{"edge": 1, "node": 2, "colour": 3}]}"#, "", "1=2 ! \"colour\""),
        ("a.json", "{\"incidences\": [\n{\"edge\": 1}]}", "", "error: line 2 … no \"node\""),
        ("a.json", r#"{"incidences": [{"edge": 1, "node": NaN}]}"#, "", "error: whole number"),
        ("a.json", r#"{"incidences": [{"edge": 1, "node": 1e30}]}"#, "", "error: whole number"),
        ("a.json", r#"{"incidences": [{"edge": 1, "#, "", "error: cut short"),
        ("a.json", r#"{"incidences": []} {"incidences": []}"#, "", "error: not valid JSON"),
        ("a.json", "[\n[1, 2],\n[2, 3],\n]", "", "error: line 4 … trailing comma"),
        ("a.json", "[\n[1, 2]\n[2, 3]\n]", "", "error: line 3 … not valid JSON"),
        ("a.json", "[{\"edge\": 1, \"node\": 2},\n{'edge': 1}]", "", "error: line 2 … not valid JSON"),
        ("a.json", "{\"edges\": [[1, 2],\n[2, 3,]]}", "", "error: line 2 … trailing comma"),
        ("a.json", r#"{"incidences": [{"edge": 1, "node": 2, "attrs": {"x": 1e999}}]}"#, "", "1=2"),
        ("a.txt", "[[1, 2], [2, 3]]", "", "0=1+2 1=2+3"),
        ("a.json", r#"{"node-data": {"z": {}}, "edge-dict": {"e": ["a", 1], "f": []}}"#, "", "e=1+a f= =z"),
        ("a.json", r#"{"edge-dict": {"e": [["a"], ["b"]]}}"#, "", "e=a+b ! directions"),
    ]);
}

#[test]
fn text_is_utf_8_unless_a_mark_or_an_option_says_otherwise() {
    expect(read("a.hg", b"caf\xc3\xa9\ncaf\xe9 x\n", ""), "error: line 2 … --encoding");
    expect(read("a.hg", b"caf\xe9 x\n", "encoding=windows-1252"), "0=café+x");
    expect(read("a.json", b"{\"edge-dict\": {\n\"\x80\": []}}", ""), "error: line 2 … --encoding");
    expect(read("a.jsonl", b"[\"a\"]\n[\"\x80\"]", ""), "error: line 2 … --encoding");
    expect(read("a.hg", b"a\0 \0b\0", ""), "error: line 1 … --encoding");
    expect(read("a.hg", b"a\0 \0b\0", "encoding=utf-16le"), "0=a+b");
    expect(read("a.hg", b"x\n\x93\n", "encoding=shift_jis"), "error: line 2 … --encoding");
    expect(read("a.hg", b"\x93\x8c\x8b\x9e x\n", "encoding=shift_jis"), "0=x+東京");
    expect(read("a.hg", b"a\r\nb\r\nc\0\n", ""), "error: line 3 … not text");
}

#[test]
fn a_folder_is_read_in_name_order_without_its_markers() {
    let files = [("b.hg", "c\n"), ("a/z.hg", "a b"), ("_SUCCESS", "x"), (".b.crc", "x"), ("README.txt", "x")];
    expect(read_folder(&files, ""), "0=a+b 1=c");
    let folder = folder(&files);
    expect(read_path(folder.path().join("*.hg"), "", 1), "0=c");
    expect(read_path(folder.path().join("*"), "", 1), "0=a+b 1=c");
    expect(read_path(folder.path().join("*.csv"), "", 1), "error: no file matches");
    expect(read_path(folder.path().join("none.hg"), "", 1), "error: cannot read … none.hg");
    expect(read_folder(&[("out.a", "% bip unweighted\n1 2\n"), ("meta.a", "name: a\n")], ""), "2=1");
    expect(read_folder(&[("a.hg", "a\n"), ("b.csv", "edge,node\n0,b\n")], ""), "error: b.csv … a.hg");
}

#[test]
fn a_shard_borrows_what_it_lacks_from_the_others() {
    expect(read_folder(&[("0.csv", "node,edge\na,e\n"), ("1.csv", "b,e\n"), ("2.csv", "")], ""), "e=a+b");
    expect(read_folder(&[("0.txt", "a b\n"), ("1.txt", "a b c\nd\n")], ""), "0=a+b 1=a+b+c 2=d");
    expect(
        read_folder(&[("0.hg", "Rio,San José\n"), ("1.hg", "San José\n")], ""),
        "0=Rio+San José 1=San José",
    );
}

#[test]
fn benson_files_go_together() {
    let set = |nverts: &'static str, labels| {
        [
            ("x-nverts.txt", nverts),
            ("x-simplices.txt", "1\n2\n3\n"),
            ("x-times.txt", &"9\n9\n9\n"[..2 * nverts.lines().count()]),
            ("x-node-labels.txt", labels),
        ]
    };
    expect(read_folder(&set("2\n0\n1\n", ""), ""), "0=1+2 1= 2=3");
    expect(read_path(folder(&set("3\n", "")).path().join("x-nverts.txt"), "", 1), "0=1+2+3");
    expect(
        read_folder(&set("3\n", "1 a b\n2 c\n3 c\n"), "node-labels=true"),
        "0=a b+c (2)+c (3) ! same label",
    );
    expect(read_folder(&set("3\n", "1 a\n"), "node-labels=true"), "error: vertex 2 has no label");
    expect(read_folder(&set("2\n2\n", ""), ""), "error: x-nverts.txt, line 2 … cut short");
    expect(read_folder(&set("2\n", ""), ""), "error: x-simplices.txt, line 3 … cut short");
    expect(read("x-nverts.txt", "2\n", ""), "error: x-simplices.txt");
}

#[test]
fn the_description_gives_format_columns_header_and_skipped_rows() {
    let outcome = read("a.csv", "Title\nnode;edge\na;e\n\n# c\n", "").unwrap();
    let how = "a.csv: a table of incidences, separated by semicolons, \
               hyperedges in column 2 (\"edge\"), vertices in column 1 (\"node\"), header on line 2";
    assert!(outcome.description[0].ends_with(how), "{:?}", outcome.description);
    assert_eq!(outcome.skipped_rows, 3);
}
