using System.Globalization;
using static IndivCtstm.Tests.Tables.Samples;

namespace IndivCtstm.Tests.Tables;

public class ValueTests
{
    [Theory]
    [InlineData("1e-3", 0.001), InlineData("1,5E+02", 150), InlineData("1.234e1", 12.34), InlineData(".5", 0.5), InlineData("+5.", 5)]
    [InlineData("\u22120.5", -0.5), InlineData("12.3%", 0.123), InlineData("12,3 %", 0.123), InlineData("1e1%", 0.1)]
    [InlineData("1,234.5", 1234.5), InlineData("1.234,5", 1234.5), InlineData("1,234,567", 1234567), InlineData("1.234.567", 1234567)]
    [InlineData("1\u00A0234,5", 1234.5), InlineData("1 234", 1234), InlineData("1'234.5", 1234.5), InlineData("0,125", 0.125)]
    [InlineData("1234,567", 1234.567), InlineData("£1,200.50", 1200.5), InlineData("-$3", -3), InlineData("7,5 €", 7.5)]
    [InlineData("0.30000000000000004", 0.30000000000000004)]
    public void A_number_with_one_meaning_is_read_exactly(string cell, double value) =>
        Assert.Equal([value], Read($"id\tx\n1\t{cell}\n").Columns[1].Numbers!);

    [Fact]
    public void Decimals_of_any_length_are_rounded_as_the_framework_rounds_them()
    {
        var random = new Random(1);
        string[] cells = [.. Enumerable.Range(0, 20_000).Select(_ => random.GetString("0123456789", random.Next(1, 12)) + "."
            + random.GetString("0123456789", random.Next(1, 12)))];
        double[] expected = Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));
        Assert.Equal(expected, Read("x\n" + string.Join('\n', cells)).Columns[0].Numbers);
        Assert.Equal(expected, Read("x\n" + string.Join('\n', cells).Replace('.', ',')).Columns[0].Numbers);
    }

    [Theory]
    [InlineData("id,x\n1,1.234\n", 1.234)]
    [InlineData("x\n1.234\n", 1.234)]
    [InlineData("id;x\n1;1,234\n", 1.234)]
    [InlineData("id;x\n1;1.234\n2;0,5\n", 1234)]
    [InlineData("id;x\n1;1.234\n2;0.5\n", 1.234)]
    [InlineData("id,x\n1,\"1,234\"\n2,\"1,000,000\"\n", 1234)]
    [InlineData("risk,x\n0.5,\"1,234\"\n", 1234)]
    [InlineData("risk\tx\n0,5\t1,234\n", 1.234)]
    [InlineData("risk;x\n0,5;1.234\n", 1234)]
    public void The_column_the_file_or_the_separator_settles_the_decimal_mark(string text, double value) =>
        Assert.Equal(value, Read(text).Find("x")!.Numbers![0]);

    [Theory]
    [InlineData("id,x\n1,5\n2,\"1,234\"\n", "could be 1.234 or 1234")]
    [InlineData("id;x\n1;5\n2;1.234\n", "could be 1.234 or 1234")]
    [InlineData("id\tx\n1\t5\n2\t1.234\n", "could be 1.234 or 1234")]
    [InlineData("x\n5\n1,234\n", "could be 1.234 or 1234")]
    [InlineData("a,x\n\"0,5\",5\n1,1.234\n", "could be 1.234 or 1234")]
    [InlineData("id;x\n1;0.5\n2;0,7\n3;0.6\n", "one decimal mark")]
    [InlineData("id,x\n1,12%\n2,15\n", "write % in every cell")]
    [InlineData("id,x\n1,£12\n2,$15\n", "write £ in every cell")]
    [InlineData("id,x\n1,60\n2,6O\n", "\"6O\"")]
    [InlineData("id;x\n1;60\n2;1,23,4\n", "\"1,23,4\"")]
    [InlineData("id,x\n1,60\n2,12 34\n", "\"12 34\"")]
    [InlineData("id,x\n1,60\n2,<5\n", "\"<5\"")]
    [InlineData("id,x\n1,60\n2,90+\n", "\"90+\"")]
    [InlineData("id,x\n1,60\n2,TRUE\n", "\"TRUE\"")]
    [InlineData("id,x\n1,TRUE\n2,maybe\n", "TRUE or FALSE")]
    [InlineData("id,x\n1,60\n2,Inf\n", "finite")]
    [InlineData("id,x\n1,60\n2,1e999\n", "finite")]
    [InlineData("id,x\n1,60\n2,#DIV/0!\n", "#DIV/0!")]
    [InlineData("id,x\n1,Male\n2,#REF!\n", "#REF!")]
    [InlineData("id,x\n1,60\n2,\u001B[31m6\n", "\" [31m6\"")]
    public void A_bad_or_ambiguous_cell_is_a_fault_of_its_column_alone(string text, string reason)
    {
        Table table = Read(text);
        Assert.All(table.Columns.SkipLast(1), column => Assert.Null(column.Fault));
        string message = Assert.Throws<ModelException>(() => table.RequireValues(table.Find("x")!)).Message;
        Assert.StartsWith("t.csv:3: column \"x\"", message, StringComparison.Ordinal);
        Assert.Contains(reason, message, StringComparison.Ordinal);
    }

    [
        Theory,
        InlineData(""),
        InlineData("NA"),
        InlineData("n/a"),
        InlineData("#N/A"),
        InlineData("NaN"),
        InlineData("."),
        InlineData("NULL")
    ]
    public void A_missing_value_is_an_error_only_when_its_column_is_needed(string mark)
    {
        Table table = Read($"id,risk,sex\n1,0.1,M\n2,{mark},{mark}\n");
        Assert.Equal("id=1,2 risk=0.1,NA sex='M',NA", Show(table));
        string message = Assert.Throws<ModelException>(() => table.Numbers(table.Find("risk")!)).Message;
        Assert.StartsWith("t.csv:3: column \"risk\" has no value", message, StringComparison.Ordinal);
    }

    [Fact]
    public void True_and_false_are_numbers_but_t_and_f_are_text() =>
        Assert.Equal("a=1,0 sex='F','F' stage='T','F'", Show(Read("a,sex,stage\nTRUE,F,T\nfalse,F,F\n")));

    [Fact]
    public void A_column_that_is_mostly_text_is_text() => Assert.Equal("id=1,2,3 x='1','2a','2b'", Show(Read("id,x\n1,1\n2,2a\n3,2b\n")));

    [Fact]
    public void Stages_and_capped_counts_are_text() =>
        Assert.Equal("stage='1','2','3a','3b','4' falls='0','1','2+','0','2+'", Show(Read("stage,falls\n1,0\n2,1\n3a,2+\n3b,0\n4,2+\n")));

    [Theory]
    [InlineData("007"), InlineData("1.10"), InlineData("1e5"), InlineData("12345678901234567891"), InlineData("0.00001"), InlineData("+1")]
    [InlineData("-0"), InlineData("7A"), InlineData("TRUE"), InlineData("1,5"), InlineData("1.234"), InlineData("-12.5"), InlineData("5.")]
    public void A_label_is_kept_as_written(string label) =>
        Assert.Equal(label, Read($"group;risk\n{label};0,5\n2;0,5\n").Columns[0].Label(0));

    [Theory, InlineData("de-DE"), InlineData("tr-TR"), InlineData("ar-SA")]
    public void The_locale_changes_nothing(string locale)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new(locale);
            Assert.Equal("id=1 x=-1.5 y=0.125", Show(Read("Title, here, too\nID,x,y\n1,-1.5,12.5%\n")));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
