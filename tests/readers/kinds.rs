//! Files that are easily taken for something else: each is read rightly, or refused with advice that is right.

use super::{check, expect, read, read_folder};

#[test]
#[rustfmt::skip]
fn other_formats_are_not_taken_for_lists() {
    check(&[
        ("a.xml", "<?xml version=\"1.0\"?>\n<gexf>\n<node id=\"a\"/>\n", "", "error: XML"),
        ("a.txt", "graph [\n node [ id 1 ]\n]\n", "", "error: GML"),
        ("a.txt", "digraph G {\n a -> b;\n}\n", "", "error: DOT"),
        ("a.txt", "AdjacencyHypergraph\n1\n1\n1\n1\n0\n0\n0\n0\n", "", "error: Hygra"),
        ("a.txt", "c a formula\np cnf 3 2\n1 -3 0\n2 3 -1 0\n", "", "error: DIMACS"),
        ("a.txt", "r(x,y,z),\ns(z,w),\nt(w,x).\n", "", "error: syntax"),
        ("a.txt", "| edge | node |\n|---|---|\n| p | a |\n", "", "error: Markdown"),
        ("a.txt", "1 4 2 5\n1 2 3\n3 4\n", "", "error: PaToH"),
        ("a.txt", "1 3:1 7:1\n0 2:1\n", "", "error: \"3:1\" … weight"),
        ("a.txt", "a b c 0.5\nc d 2.25\n", "", "error: weight or a time"),
        ("a.txt", "a b -> c\nc -> d\nc -> a e\n", "", "error: \"->\""),
        ("a.txt", "1 2 -1 3 -1 -2\n4 -1 -2\n", "", "error: syntax"),
        ("a.txt", "(a, b), (b, c)\n(c, d)\n(a, d), (d, e), (e, f)\n", "", "error: syntax"),
        ("a.txt", "This is the data of our study.\nIt was collected in May and June of last year.\n", "", "error: sentences"),
        ("a.txt", "1 2 0 0\n3 0 0 0\n1 3 4 0\n", "", "error: --input-format matrix … --null 0"),
        ("a.txt", "1 2 0 0\n3 0 0 0\n", "input-format=hg null=[\"0\"]", "0=1+2 1=3"),
        ("out.a", "% bip dynamic\n1 1 +1 5\n1 1 -1 6\n", "", "error: remove a link"),
        ("a.hg", "graph [\n]\n", "", "0=[+graph 1=]"),
        ("a.txt", "a -> b\nb -> c\nb -> d\n", "input-format=hg", "0=->+a+b 1=->+b+c 2=->+b+d"),
    ]);
}

#[test]
#[rustfmt::skip]
fn names_with_marks_in_them_stay_names() {
    check(&[
        ("a.txt", "GO:01 GO:02 GO:03\nGO:02\nGO:04 GO:01\n", "", "0=GO:01+GO:02+GO:03 1=GO:02 2=GO:01+GO:04"),
        ("a.txt", "sp|P1 sp|P2 sp|P3\nsp|P2 sp|P4\n", "", "0=sp|P1+sp|P2+sp|P3 1=sp|P2+sp|P4"),
        ("a.txt", "std::io std::fs\nstd::io\n", "", "0=std::fs+std::io 1=std::io"),
        ("a.txt", "hue=red age=3\nhue=red\n", "", "0=age=3+hue=red 1=hue=red"),
        ("a.txt", "Alien: Romulus\tUp\nUp\tHeat\tJaws\n", "", "0=Alien: Romulus+Up 1=Heat+Jaws+Up"),
        ("a.txt", "250.00 401.9\n401.9\n", "", "0=250.00+401.9 1=401.9"),
        ("a.txt", "0 1\n1\n0 1 2\n", "", "0=0+1 1=1 2=0+1+2"),
        ("a.hg", "a|b\nb|c|d\n", "", "error: --separator pipe"),
        ("a.hg", "a|b\nb|c|d\n", "separator=space", "0=a|b 1=b|c|d"),
    ]);
}

#[test]
#[rustfmt::skip]
fn lists_with_other_separators_and_with_names() {
    check(&[
        ("a.txt", "x|y|z\nz\nz|w\n", "", "0=x+y+z 1=z 2=w+z"),
        ("a.txt", "Doe, J|Roe, R\nRoe, R|Poe, E|Doe, J\n", "", "0=Doe, J+Roe, R 1=Doe, J+Poe, E+Roe, R"),
        ("a.txt", "x|y\ny|z\n", "", "error: --vertex-column 1 --vertex-column 2"),
        ("a.txt", "x|y\ny|z\n", "vertex-column=[1,2] header=false", "0=x+y 1=y+z"),
        ("a.dat", "7::1::5\n7::2::3\n", "", "error: --edge-column"),
        ("a.dat", "7::1::5\n7::2::3\n", "edge-column=1 vertex-column=2", "7=1+2"),
        ("a.txt", "[1 2 3]\n[3 4]\n", "", "0=1+2+3 1=3+4"),
        ("a.txt", "Chess club: Ann Lee, Bo\nGO:7: Bo, Ann Lee\nnone:\n", "", "Chess club=Ann Lee+Bo GO:7=Ann Lee+Bo none="),
        ("a.txt", "p:x,y\nq:y\n", "", "p=x+y q=y"),
        ("a.txt", "p = {x, y}\nq = {y}\n", "", "p=x+y q=y"),
        ("a.txt", "p: x y\np: z\n", "number-rows=true", "0=x+y 1=z"),
        ("a.txt", "e1 x y\ne2 y\ne3 x z w\n", "", "error: --input-format named … --input-format hg"),
        ("a.txt", "e1 x y\ne2 y\n", "input-format=named", "e1=x+y e2=y"),
        ("a.txt", "Members of the clubs\nx y\ny z w\n", "", "error: --header yes"),
        ("a.txt", "Members of the clubs\nx y\ny z w\n", "header=true", "0=x+y 1=w+y+z"),
        ("a.txt", "# Nodes: 4 Edges: 2\n1 2 3 4\n1 2 3 5\n", "", "0=1+2+3+4 1=1+2+3+5"),
    ]);
}

#[test]
#[rustfmt::skip]
fn made_up_headers_and_indexes() {
    check(&[
        ("a.csv", "V1,V2,V3\n1,ann,7\n1,bo,1\n", "", "error: \"V1\" … --edge-column"),
        ("a.csv", "_c0,_c1\np,ann\np,bo\n", "", "error: --edge-column _c0 --vertex-column _c1"),
        ("a.csv", "_c0,_c1\np,ann\np,bo\n", "edge-column=1", "p=ann+bo"),
        ("a.csv", "column_1,column_2,column_3\np,ann,\np,bo,5\n", "", "error: --edge-column"),
        ("a.csv", "0,1\np,ann\np,bo\n", "edge-column=1", "p=ann+bo"),
        ("a.csv", "0,1\n5,7\n5,8\n", "edge-column=1", "error: --header yes"),
        ("a.csv", "X1,X2,X3\na,b,c\nb,d,\nd,,\n", "", "0=a+b+c 1=b+d 2=d"),
        ("a.csv", ",0,1,2\n4,a,b,\n9,b,c,d\n5,d,,\n", "", "4=a+b 5=d 9=b+c+d"),
        ("a.csv", ",0,1\n0,p,ann\n1,p,bo\n", "", "error: --edge-column"),
        ("a.csv", "basket,item1,item2\nb7,tea,jam\nb8,jam,\n", "", "b7=jam+tea b8=jam"),
        ("a.csv", ",node\np,ann\np,bo\n", "", "p=ann+bo"),
        ("a.csv", ",authors\n0,\"['a', 'b']\"\n1,['b']\n", "list-separator=comma vertex-column=authors", "0=a+b 1=b"),
        ("a.csv", "title,members\nUp,a;b\nUp,c\n", "list-separator=semicolon number-rows=true", "0=a+b 1=c"),
        ("a.txt", "\"edge\" \"node\"\n\"1\" \"p\" \"a\"\n\"2\" \"p\" \"b\"\n", "", "p=a+b"),
        ("a.txt", "paper author venue\np1 a1 v1\np1 a2 v1\n", "", "error: --edge-column"),
    ]);
    let shard = |rows| format!(",0,1,2\n{rows}");
    let shards = [("0.csv", shard("0,a,b,c\n1,b,,\n")), ("1.csv", shard("0,c,d,e\n1,d,,\n"))];
    expect(read_folder(&shards, ""), "0=a+b+c 1=b 2=c+d+e 3=d");
}

#[test]
#[rustfmt::skip]
fn quotes_neither_join_nor_shift_rows_on_a_guess() {
    check(&[
        ("a.tsv", "edge\tnode\tnote\np\ta\t\"so\np\tb\t-\nq\tb\t7\"\n", "", "p=a+b q=b"),
        ("a.tsv", "edge\tnode\tnote\np\ta\t\"so\np\tb\t7\"\nq\tb\t\"\"\"\"\n", "", "error: line 2 … --quoting double … --quoting none"),
        ("a.tsv", "edge\tnode\tnote\np\ta\t\"so\np\tb\t7\"\nq\tb\t\"\"\"\"\n", "quoting=double", "p=a q=b"),
        ("a.tsv", "edge\tnode\tnote\np\ta\t\"one\ttwo\nthree\"\nq\tb\t\"\"\"\"\n", "", "p=a q=b"),
        ("a.tsv", "x\ty\tedge\tnode\n\"so\t7\"\tp\ta\n", "", "p=a"),
        ("a.tsv", "edge\tnode\tnote\np\ta\t\"one\ntwo\"\nq\tb\t-\n", "", "p=a q=b"),
        ("a.csv", "edge,node,note\np,a,\"so\np,b,-\nq,b,7\"\n", "", "error: line 2 … --quoting double … --quoting none"),
        ("a.csv", "edge,node,note\np,a,\"so\np,b,-\nq,b,7\"\n", "quoting=none", "p=a+b q=b"),
        ("a.csv", "edge,node,note\np,a,\"so\np,b,-\nq,b,7\"\n", "quoting=double", "p=a"),
        ("a.csv", "edge,node,note\np,a,\"so\nyes, no, maybe\"\n", "", "p=a"),
        ("a.csv", "note,edge,node\n\"a \\\"b\\\", c\",p,\"5\\\"\"\n", "", "p=5\""),
        ("a.csv", "note,edge,node\n\"C:\\dir\\\",p,a\n", "", "p=a"),
        ("a.hg", "\"a b\n", "quoting=none", "0=\"a+b"),
        ("a.gmt", "S\t\"5 prime\ta\nT\t\"x, y\"\t\"b\"\n", "", "S=a T=b"),
    ]);
}

#[test]
fn a_header_is_found_above_rows_whose_quotes_hide_their_fields() {
    let prose = "a line of an abstract\n".repeat(30);
    check(&[
        ("a.csv", &format!("abstract,edge,node\n\"{prose}\",p,a\n"), "", "p=a"),
        ("a.csv", "note,edge,node\n\"\\\"\",p,a\n", "", "p=a"),
        ("a.csv", "note,edge,node\n\"\\\"\",p,\"\\\"\"\n", "", "p=\""),
        ("a.csv", "\"edge\",\"node\"\n\"\n\",\"#\"\n", "", "\n=#"),
        ("a.csv", "edge,node\n\"\né\n\",\"\"\"\"\n", "", "\né\n=\""),
    ]);
}

#[test]
fn quotes_that_first_come_late_are_held_against_the_width() {
    let plain = |mark: &str| {
        format!("note{mark}edge{mark}node{mark}more\n")
            + &format!("plain text{mark}p{mark}a{mark}-\n").repeat(9000)
    };
    expect(read("a.tsv", plain("\t") + "-\tq\tb\t\"so\n-\tr\tc\t7\"\n", ""), "p=a q=b r=c");
    expect(read("a.csv", plain(",") + "\"a \\\"b\\\", c\",q,b,\n", ""), "p=a q=b");
}

#[test]
#[rustfmt::skip]
fn dense_matrices() {
    check(&[
        ("a.csv", ",p,q\nann,1,0\nbo,1,0\ncy,0,0\n", "", "p=ann+bo q= =cy"),
        ("a.csv", ",0,1,2\n0,1,0,0\n1,1,1,1\n", "input-format=matrix", "0=0+1 1=1 2=1"),
        ("a.csv", "0,1,2\n1,0,0\n1,1,1\n", "input-format=matrix", "0=0+1 1=1 2=1"),
        ("a.csv", "p,q,r\nTrue,False,False\nTrue,True,True\n", "input-format=matrix", "p=0+1 q=1 r=1"),
        ("a.csv", "who;p;q\nann;x;\nbo;x;x\n", "input-format=matrix", "p=ann+bo q=bo"),
        ("a.txt", "1 0 0\n1 1 1\n", "", "error: which side … --input-format matrix --edge-column 1"),
        ("a.csv", ",tea,jam\n0,True,False\n1,True,True\n", "", "error: which side"),
        ("a.csv", "basket,tea,jam\nb1,1,0\nb2,1,1\n", "", "error: which side"),
        ("a.csv", "basket,tea,jam\nb1,1,0\nb2,1,1\n", "input-format=matrix edge-column=1", "b1=tea b2=jam+tea"),
        ("a.csv", "tea,jam,egg\n1,0,0\n1,1,0\n", "input-format=matrix edge-column=1", "0=tea 1=jam+tea =egg"),
        ("a.csv", "edge,ann,bo\np,1,1\nq,0,1\n", "", "p=ann+bo q=bo"),
        ("a.txt", "\"p\" \"q\"\n\"ann\" 1 0\n\"bo\" 1 1\n", "", "p=ann+bo q=bo"),
        ("a.txt", "1.0e+00 0.0e+00 0.0e+00\n1.0e+00 1.0e+00 1.0e+00\n", "input-format=matrix", "0=0+1 1=1 2=1"),
        ("a.txt", "2 3\n1 0 0\n1 1 1\n", "input-format=matrix", "0=0+1 1=1 2=1"),
        ("a.csv", ",p,q,r\nann,3,0,0\nbo,0,0,1\n", "", "error: --input-format matrix"),
        ("a.csv", ",p,q,r\nann,3,0,0\nbo,0,0,1\n", "input-format=matrix", "p=ann q= r=bo ! weights"),
        ("a.csv", ",p1,p2,p3\nann,1,0,1\nbo,1,1,1\ncy,0,1,1\nTotal,2,2,3\n", "", "error: 0 or 1 … totals"),
        ("a.csv", ",p1,p2,p3\nann,?,0,1\nbo,1,1,1\ncy,0,1,1\n", "", "error: 0 or 1"),
        ("a.csv", "p,q,r,\n1,0,1,ann\n1,1,1,bo\n", "", "error: 0 or 1 … first row and column"),
        ("a.csv", "Clubs,,,\n,p,q,r\nann,1,0,1\nbo,1,1,1\ncy,0,1,1\n", "", "error: 0 or 1"),
        ("a.csv", ",p,q\nann,1,0\nbo,1\n", "input-format=matrix", "error: line 3 … 2 cells"),
        ("a.csv", ",p,q\nann,1,0\nann,1,1\n", "input-format=matrix", "error: \"ann\""),
        ("a.csv", "edge,node,flag\n0,1,1\n1,1,0\n", "", "0=1 1=1"),
        ("a.mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n0\n1\n", "", "1=2 2=1 3=3"),
        ("a.mtx", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n1\n0\n", "", "1=3 2= 3=1 =2"),
    ]);
}

#[test]
#[rustfmt::skip]
fn formats_of_the_field() {
    const MODES: &str = "*Network n\n*Vertices 4 2\n1 \"Ann Lee\" 0.1 0.2\n3 p\n4 \"q\"\n";
    check(&[
        ("a.net", &format!("{MODES}*Edges\n1 3\n4 1 1\n"), "", "p=Ann Lee q=Ann Lee =2"),
        ("a.net", &format!("{MODES}*Arcslist\n2 3 4\n"), "", "p=2 q=2 =Ann Lee"),
        ("a.net", &format!("{MODES}*Matrix\n1 0\n1 1\n"), "", "p=2+Ann Lee q=2"),
        ("a.net", &format!("{MODES}*Edges\n1 2\n"), "", "error: line 7 … one mode"),
        ("a.net", MODES, "", "error: cut short"),
        ("a.txt", "*vertices 3\n1 a\n2 a\n*arcs\n1 2\n", "", "0=a (1)+a (2) =3 ! same label"),
        ("a.net", "*Vertices 2000000000 1\n*Edges\n", "", "error: limit"),
        ("a.hgf", "3 3\n1=true 2=true\n\n2=true\n", "", "0=1+2 1= 2=2 =3"),
        ("a.txt", "2 1\n1=0.5 2=1.0\n", "", "0=1+2 ! weights"),
        ("a.hgf", "\"\"\"\nmy data\n\"\"\"\n2 1\n2=true\n", "", "0=2 =1"),
        ("a.hgf", "2 2\n1=true\n", "", "error: cut short"),
        ("a.txt", "@CONVERTED_FROM_TEXT\n@ITEM=1=green tea\n1 2\n2\n@ITEM=2=jam\n", "", "0=green tea+jam 1=jam"),
        ("a.txt", "3 5:9:4 5\n5:2:2\n", "", "0=3+5 1=5 ! weights"),
        ("a.txt", "@ITEM=1=a\n1 -1 -2\n", "", "error: line 2 … sequences"),
        ("a.gmt", "S\t\ta,1.0\tb,0.5\n", "", "S=a+b ! weights"),
        ("a.gmt", "S\t\tHLA,1\tb\n", "", "S=HLA,1+b"),
        ("a.txt", "4 3\n2 3\n1 3\n1 2\n\n", "", "error: --input-format metis"),
        ("a.graph", "4 3\n2 3\n1 3\n1 2\n\n", "", "0=1+2 1=1+3 2=2+3 =4"),
        ("a.txt", "2 1 1\n2 9\n1 9\n", "input-format=metis", "0=1+2 ! weights"),
        ("a.txt", "3 3\n2 3\n1 3\n", "input-format=metis", "error: cut short"),
    ]);
    let set = [("hyperedges-x.txt", "1,2\n2,3\n"), ("node-names-x.txt", "Ann Lee\nBo\nCy\n"), ("node-labels-x.txt", "1\n1\n2\n")];
    expect(read_folder(&set, ""), "0=1+2 1=2+3");
    expect(read_folder(&set, "node-labels=true"), "0=Ann Lee+Bo 1=Bo+Cy");
    expect(read_folder(&set[..1], "node-labels=true"), "error: node-names-x.txt");
}

#[test]
#[rustfmt::skip]
fn json_other_than_hif() {
    const WORK: &str = r#"{"id": "W1", "cites": ["W0"], "authorships": [{"author": {"id": "A1"}}, {"author": {"id": null}}], "x": NaN}"#;
    check(&[
        ("a.json", r#"{"p": ["a", 2], "q": []}"#, "", "p=2+a q="),
        ("a.json", r#"[["a", "b"], [], ["b"]]"#, "", "0=a+b 1= 2=b"),
        ("a.json", r#"[["p", ["a", "b"]]]"#, "", "error: not a list"),
        ("a.json", r#"[["p", "a"], ["p", "b"]]"#, "", "error: --edge-column 1 … --number-rows"),
        ("a.json", r#"[["p", "a"], ["p", "b"]]"#, "edge-column=1", "p=a+b"),
        ("a.json", r#"[["p", "a"], ["p", "b"]]"#, "number-rows=true", "0=a+p 1=b+p"),
        ("a.json", r#"{"n": 1, "orders": [{"id": 7, "items": ["a"]}], "next": null}"#, "", "7=a"),
        ("a.json", r#"{"data": {"orders": [{"id": 7, "items": ["a"]}]}}"#, "vertex-column=data.orders.items", "7=a"),
        ("a.json", r#"{"n": 1, "baskets": [["a", "b"], ["b"]]}"#, "", "0=a+b 1=b"),
        ("a.json", r#"{"users": [{"tags": ["x"]}], "orders": [{"items": ["a"]}]}"#, "", "error: --vertex-column orders.items"),
        ("a.json", r#"{"users": [{"tags": ["x"]}], "orders": [{"items": ["a"]}]}"#, "vertex-column=items", "0=a"),
        ("a.json", r#"{"id": "p", "authors": [{"name": "a"}, {"name": "b"}]}"#, "", "p=a+b"),
        ("a.jsonl", r#"{"film": "f", "actor": "a", "genres": ["x"]}"#, "", "error: --edge-column film --vertex-column actor"),
        ("a.json", r#"[["a", 0.5]]"#, "", "error: whole number"),
        ("a.json", r#"[["a"], ["b"#, "", "error: cut short"),
        ("a.jsonl", "[1, 2]\n\n[2]\n", "", "0=1+2 1=2"),
        ("a.jsonl", "{\"hyperedge\": \"p\", \"vertex\": \"a\"}\n{\"hyperedge\": \"p\", \"vertex\": \"b\"}\n", "", "p=a+b"),
        ("a.jsonl", r#"{"id": 7, "authors": ["a"]}"#, "", "7=a"),
        ("a.jsonl", "{\"tags\": [\"a\"]}\n{\"tags\": [\"b\"]}\n{\"tags\": [\"c\"\n", "", "error: cut short"),
        ("a.jsonl", "{\"a\": [1], \"b\": [2]}\n{\"a\": [3]}\n", "", "error: \"a\", \"b\" … --vertex-column"),
        ("a.jsonl", "{\"a\": [1], \"b\": [2]}\n{\"a\": [3]}\n", "vertex-column=b", "0=2 1="),
        ("a.jsonl", &format!("{WORK}\n{}\n", WORK.replace("W1", "W2")), "", "W1=A1 W2=A1"),
        ("a.json", &format!(r#"{{"meta": {{"count": 1}}, "results": [{WORK}]}}"#), "", "W1=A1"),
        ("a.json", "{\n\"members\": [1]\n}\n{\n\"members\": [2]\n}", "", "0=1 1=2"),
        ("a.json", r#"[{"paper": "p", "authors": [{"name": "a"}]}]"#, "edge-column=paper", "p=a"),
        ("a.json", r#"{"S": {"pmid": "1", "genes": ["a"]}, "T": {"genes": ["b"]}}"#, "", "S=a T=b"),
        ("a.json", r#"{"nodes": [1, 2, 3], "edges": [[1, 2]]}"#, "", "0=1+2 =3"),
        ("a.json", r#"{"nodes": [{"id": "c"}], "links": [{"source": "a", "target": "b"}]}"#, "", "0=a+b =c"),
        ("a.json", r#"{"edge": ["p", "p"], "node": ["a", "b"]}"#, "", "error: columns of a table"),
        ("a.json", r#"{"columns": ["e", "v"], "index": [0], "data": [["p", "a"]]}"#, "", "error: orient"),
        ("a.json", r#"[{"hypergraph_type": "Hypergraph"}, {"type": "node", "idx": 3}, {"type": "edge", "interaction": [1, 2]}]"#, "", "0=1+2 =3"),
    ]);
}

#[test]
#[rustfmt::skip]
fn unicode_forms_are_merged_and_other_spellings_on_request() {
    const TABLE: &str = "edge,node\nP,2.0\np,2\np,NA\nNA,\" x\"\nq,E\u{301}\nq,é\nq,É\n";
    check(&[
        ("a.csv", TABLE, "exact-names=true", "NA= x P=2.0 p=2+NA q=E\u{301}+É+é"),
        ("a.csv", TABLE, "", "NA= x P=2.0 p=2+NA q=É+é"),
        ("a.csv", TABLE, "null=[\"NA\"]", "P=2.0 p=2 q=É+é = x"),
        ("a.csv", TABLE, "merge-names=[\"numbers\",\"spaces\"]", "NA=x P=2 p=2+NA q=É+é"),
        ("a.csv", TABLE, "merge-names=[\"case\",\"unicode\"] null=[\"NA\"]", "p=2+2.0 q=é = x"),
    ]);
}

#[test]
fn zeros_after_gzip_are_padding_and_other_bytes_are_damage() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut gzip, b"a b\n").unwrap();
    let gzip = gzip.finish().unwrap();
    expect(read("a.hg", [&gzip[..], &[0; 99], &gzip, &[0; 70_000]].concat(), ""), "0=a+b 1=a+b");
    expect(read("a.hg", [&gzip[..], b"\0and more text"].concat(), ""), "error: damaged");
}
