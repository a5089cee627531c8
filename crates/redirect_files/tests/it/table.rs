use redirect_files::{FileError, Table, decode_text};

pub fn points(text: &str) -> Result<Vec<[f64; 2]>, FileError> {
    let table = Table::parse(text, "points.csv", &["x", "z"])?;
    table
        .rows()
        .map(|row| Ok([row.number("x")?, row.number("z")?]))
        .collect()
}

fn message(text: &str) -> String {
    points(text).unwrap_err().to_string()
}

#[test]
fn every_spelling_of_a_table_gives_the_same_numbers() {
    let spellings = [
        "x,z\n1.5,-2\n1234.25,0.125\n",
        "x,z\n1.5,-2\n1234.25,0.125",
        "z,note,x\n-2,\"a, \"\"b\"\"\nc\",1.5\n0.125,,1234.25\n",
        "x;z\n1,5;-2\n1234,25;0,125\n",
        "x;z\n1.5;-2\n1234.25;0.125\n",
        "sep=;\nx;z\n1,5;−2\n1.234,25;0,125\n",
        "x\tz\n1,5\t-2\n1\u{a0}234,25\t0,125\n",
        "x|z\n1.5|-2\n1'234.25|.125\n",
        "\"x\",\"z\"\n\"1,5\",\"-2\"\n\"1234,25\",\"0,125\"\n",
        "x,z\n+1.5,-2\n\"1,234.25\",1.25E-01\n",
        "x（m）,z（m）\n1.5,-2\n1234.25,0.125\n",
        " X (m) , Z [m] \n 1.5 , -2 \n 1234.25 , 0.125 \n",
        "x and z of the gates\n\n,,\nx,z,\n1.5,-2,\n,,\n\n1234.25,0.125,\n\n",
        "# x z\n  1.5   -2\n1234.25 0.125\n",
        "x,z\n1.5,-2\n# measured again\nx,z\n1234.25,0.125\n",
    ];
    for text in spellings {
        assert_eq!(
            points(text),
            Ok(vec![[1.5, -2.0], [1234.25, 0.125]]),
            "{text}"
        );
    }
}

#[test]
fn names_match_whatever_their_case_and_spacing() {
    let table = Table::parse("From X,from-z\n1,2\n", "pairs.csv", &["from_x", "from_z"]).unwrap();
    assert!(table.has_column("from_x") && !table.has_column("from_y"));
}

#[test]
fn the_file_decides_what_a_mark_before_three_digits_means() {
    assert_eq!(points("x,z\n1.234,5\n"), Ok(vec![[1.234, 5.0]]));
    assert_eq!(points("x;z\n1,234;5\n"), Ok(vec![[1.234, 5.0]]));
    assert_eq!(points("x\tz\n1,234\t0,5\n"), Ok(vec![[1.234, 0.5]]));
    for doubtful in ["x,z\n\"1,234\",5\n", "x;z\n1,234;0.5\n", "x;z\n1.234;0,5\n"] {
        assert!(message(doubtful).contains("thousands"), "{doubtful}");
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    let cases = [
        ("title\n\nx,z\n\n\n1,2\n\n1,NaN\n", "line 8: `z` is `NaN`"),
        ("x,z,note\n1,2,\"a\nb\"\n3,inf\n", "line 4: `z` is `inf`"),
        ("x,z\n1,\n", "line 2: `z` has no value"),
        ("x,z\n#N/A,2\n", "line 2: `x` is `#N/A`"),
        ("x,z\n1,5,2,5\n", "line 2: 4 values under 2 columns"),
        (
            "x,z,note\n1,2,\"open\n3,4,b\n",
            "line 2: a quotation mark is never closed",
        ),
        ("x (cm),z (cm)\n1,2\n", "`x` is in `cm`"),
        ("x,z,X\n1,2,3\n", "two columns are called `x`"),
        ("title\nx,y\n1,2\n", "line 2: no column `z`"),
        ("\n \n", "the file is empty"),
    ];
    for (text, expected) in cases {
        let message = message(text);
        assert!(
            message.starts_with("points.csv") && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn a_code_page_matters_only_in_a_cell_that_is_used() {
    let text = decode_text(b"x,z,name\n1,2,Br\xfccke\n", "points.csv").unwrap();
    assert_eq!(points(&text), Ok(vec![[1.0, 2.0]]));
    let table = Table::parse(&text, "points.csv", &["name"]).unwrap();
    let error = table.rows().next().unwrap().text("name").unwrap_err();
    assert!(error.to_string().contains("UTF-8"));
}

#[test]
fn too_many_lines_are_refused() {
    let text = "x,z\n".to_owned() + &"1,2\n".repeat(Table::MAX_LINES + 1);
    assert!(message(&text).contains("limit"));
}
