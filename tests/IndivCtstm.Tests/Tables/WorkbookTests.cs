using ClosedXML.Excel;
using IndivCtstm.Files;
using static IndivCtstm.Tests.Tables.Samples;

namespace IndivCtstm.Tests.Tables;

public class WorkbookTests
{
    private static readonly object?[][] Patients =
        [["Trial population"], [], [null, "ID", " Age ", "hr", "smoker"], [null, "007", 61.5, 1.234, true], [],
            [null, "008", "70", 2.345, false], [], ["Source: audit"]];

    [Fact]
    public void A_sheet_gives_the_table_of_the_clean_file()
    {
        Table table = TableFile.Read(Workbook(("Data", Patients)), "t.xlsx");
        Assert.Equal("id=7,8 age=61.5,70 hr=1.234,2.345 smoker=1,0", Show(table));
        Assert.Equal("007", table.Columns[0].Label(0));
        Assert.Equal("t.xlsx, sheet \"Data\", row 6", table.PlaceOf(1));
    }

    [Fact]
    public void One_of_several_tables_must_be_named()
    {
        byte[] book = Workbook(("Trial", Patients), ("Real world", [["age"], [80]]));
        Assert.Equal("age=80", Show(TableFile.Read(book, "t.xlsx", " real WORLD")));
        AssertRefused(() => TableFile.Read(book, "t.xlsx"), "\"Trial\", \"Real world\"");
        AssertRefused(() => TableFile.Read(book, "t.xlsx", "Other"), "no sheet \"Other\"", "\"Trial\", \"Real world\"");
        AssertRefused(() => TableFile.Read("age\n1\n"u8.ToArray(), "t.csv", "Trial"), "not a workbook");
    }

    [Fact]
    public void Empty_and_hidden_sheets_and_sheets_of_notes_do_not_count()
    {
        byte[] book = Workbook(book =>
        {
            book.AddWorksheet("Read me").Cell(1, 1).InsertData(new object[] { "Exported", 2021 });
            book.AddWorksheet("Intro").Cell(1, 1).InsertData(new[] { "Read me", "These are the patients of the trial." });
            book.AddWorksheet("Old").Hide().Cell(1, 1).InsertData(new object[] { "age", 1 });
            book.AddWorksheet("Data").Cell(1, 1).InsertData(new object[] { "age", 80 });
            book.AddWorksheet("Sheet3");
        });
        Assert.Equal("age=80", Show(TableFile.Read(book, "t.xlsx")));
    }

    [Fact]
    public void A_number_is_read_as_stored_not_as_shown()
    {
        byte[] book = Workbook(book =>
        {
            IXLWorksheet sheet = book.AddWorksheet("s");
            sheet.Cell(1, 1).InsertData(new object[] { "risk", 0.12345, 1234.5 });
            sheet.Cell(2, 1).Style.NumberFormat.Format = "0%";
            sheet.Cell(3, 1).Style.NumberFormat.Format = "#,##0 \"days\"";
        });
        Assert.Equal("risk=0.12345,1234.5", Show(TableFile.Read(book, "t.xlsx")));
    }

    [Fact]
    public void A_date_or_an_error_among_numbers_is_a_fault()
    {
        AssertRefused(() => TableFile.Read(Workbook(("s", [["id", "age"], [1, 60], [2, new DateTime(2024, 4, 1)]])), "t.xlsx"), "row 3",
            "\"age\"", "date");
        AssertRefused(
            () => TableFile.Read(Workbook(("s", [["id", "age"], [1, 60], [2, XLError.DivisionByZero]])), "t.xlsx"), "row 3", "#DIV/0!");
    }

    [Fact]
    public void Formulas_give_their_saved_values_and_texts_may_be_inline()
    {
        const string Header =
            "<row><c t='inlineStr'><is><r><t>a</t></r><r><t>ge</t></r><rPh><t>x</t></rPh></is></c><c t='str'><v>b</v></c></row>";
        Assert.Equal("age=6 b=NA",
            Show(TableFile.Read(SheetOf(Header + "<row><c><f>2*3</f><v>6</v></c><c t='str'><f>x</f><v></v></c></row>"), "t.xlsx")));
        AssertRefused(() => TableFile.Read(SheetOf(Header + "<row><c><f>2*3</f></c></row>"), "t.xlsx"), "row 2", "no saved value");
    }

    [Fact]
    public void A_damaged_workbook_is_an_input_error() =>
        AssertRefused(() => TableFile.Read(Workbook(("s", Patients))[..2000], "t.xlsx"), "t.xlsx", "cannot be read");
}
