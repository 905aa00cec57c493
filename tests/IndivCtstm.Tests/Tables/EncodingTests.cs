using System.Text;
using IndivCtstm.Files;
using static IndivCtstm.Tests.Tables.Samples;

namespace IndivCtstm.Tests.Tables;

public class EncodingTests
{
    private static Encoding Page(int number) => CodePagesEncodingProvider.Instance.GetEncoding(number) ?? Encoding.GetEncoding(number);

    [Theory]
    [InlineData(65001, false), InlineData(65001, true), InlineData(1252, false), InlineData(12000, true), InlineData(12001, true)]
    [InlineData(1200, true), InlineData(1200, false), InlineData(1201, true), InlineData(1201, false)]
    public void Each_encoding_gives_the_same_table(int page, bool mark)
    {
        byte[] bytes =
            [.. mark ? Page(page).GetPreamble() : [], .. Page(page).GetBytes("group,cost\r\nZürich – Þórð,€5\r\nConceição,€7\r\n")];
        Assert.Equal("group='Zürich – Þórð','Conceição' cost=5,7", Show(TableFile.Read(bytes, "t.csv")));
    }

    [Theory, InlineData(1251, "Москва"), InlineData(936, "北京"), InlineData(932, "東京"), InlineData(949, "서울")]
    public void Another_code_page_is_refused_at_its_line(int page, string city) =>
        AssertRefused(() => TableFile.Read(Page(page).GetBytes($"group,age\r\nLeeds,60\r\n{city},70\r\n"), "t.csv"), "t.csv:3", "UTF-8");

    [Fact]
    public void A_stray_byte_in_utf8_is_refused_at_its_line() =>
        AssertRefused(() => TableFile.Read([.. "group\nZürich\nGen"u8, 0xE8, .. "ve\n"u8], "t.csv"), "t.csv:3", "0xE8");

    [Fact]
    public void Utf16_that_is_cut_short_is_refused() =>
        AssertRefused(() => TableFile.Read([0xFF, 0xFE, (byte)'a', 0, (byte)'b'], "t.csv"), "t.csv", "cut short");

    [Fact]
    public void An_accent_stored_apart_gives_the_same_text() => Assert.Equal(
        "group='Genève','Genève','Łódź','Plzeň'", Show(Read("group\nGen\u00E8ve\nGene\u0300ve\nŁo\u0301dz\u0301\nPlzen\u030C\n")));

    [Theory]
    [InlineData(new byte[] { 0xD0, 0xCF, 0x11, 0xE0 }, ".xls workbook"), InlineData(new byte[] { 0x1F, 0x8B, 8 }, "compressed")]
    [InlineData(new byte[] { 0x3C, 0x68, 0x74, 0x6D, 0x6C, 0x3E }, "web page"), InlineData(new byte[0], "empty")]
    public void A_file_of_another_kind_is_named_for_what_it_is(byte[] bytes, string kind) =>
        AssertRefused(() => TableFile.Read(bytes, "t.csv"), "t.csv", kind);

    [Fact]
    public void A_file_that_is_absent_or_a_folder_is_an_input_error()
    {
        using var folder = new TempFolder();
        AssertRefused(() => TableFile.Read(folder.At("none.csv")), "none.csv", "does not exist");
        AssertRefused(() => TableFile.Read(folder.Path), "is a folder");
        AssertRefused(() => TableFile.Read(""), "cannot be read");
    }

    [Fact]
    public void A_file_that_another_program_holds_open_is_read()
    {
        using var folder = new TempFolder();
        using var held = new FileStream(folder.Write("t.csv", "age\n60\n"), FileMode.Open, FileAccess.ReadWrite, FileShare.Read);
        Assert.Equal("age=60", Show(TableFile.Read(folder.At("t.csv"))));
    }
}
