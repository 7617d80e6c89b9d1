using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Interlock.Tests.Cli;

/// <summary>Files as people save them, in every language: in any encoding, with pasted text, or misnamed.</summary>
public sealed class SavedFileTests : IDisposable
{
    // In each, a comment has the letters of Windows-1252, and a section sign marks where something is put in.
    private static readonly Dictionary<string, string> Samples = new()
    {
        ["smv"] = "-- Tür “€”\nMODULE main\nVAR n : 0..2;\n/* é */ INVARSPEC n <§ 2\n",
        ["pml"] = "// Tür “€”\nbyte n;\ninit {\n/* é */ assert(n >§ 0) }\n",
        ["mcrl2"] = "% Tür “€”\nact a, b;\nproc P = a . P;\ninit b .§ delta;\n",
        ["mcrl"] = "% Tür “€”\nsort Bool func T, F: -> Bool\nact a\ninit a .§ delta\n",
        ["ccs"] = "* Tür “€”\nagent A = a.A;\n\nagent Main = b.§ 0;\n",
        ["aut"] = "des (0, 2, 3)\n(0, \"Tür €\", 1)\n\n(1, \"b\",§ 2)\n",
        ["vhd"] =
            "-- Tür “€”\nentity e is port (a : in bit); end;\n"
            + "architecture r of e is begin\n/* é */ assert a =§ '1'; end;\n",
        ["aag"] = "aag 2 1 1 1 0\n2\n4 2\n4§\nc\nTür “€”\n",
    };

    private static readonly Encoding[] Encodings =
    [
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
        new UnicodeEncoding(bigEndian: false, byteOrderMark: false),
        Encoding.UTF32,
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    ];

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Extensions => [.. Samples.Keys];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Extensions))]
    public void However_it_is_saved_the_answer_and_the_place_of_an_error_are_the_same(string extension)
    {
        AssertSameHoweverSaved(extension, SampleWith(extension, ""), exitCode: 1);
        AssertSameHoweverSaved(extension, SampleWith(extension, "`"), exitCode: 2);
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void A_pasted_character_is_named_with_its_replacement(string extension)
    {
        (char Pasted, string Name, string Advice)[] cases =
        [
            ('−', "a minus sign (U+2212)", "write - in"),
            ('“', "a left double quotation mark", "write \" in"),
            ('ﬁ', "a ligature", "write fi in"),
            ('\u200B', "a zero-width space", "delete it"),
            ('\u00A0', "a no-break space", "an ordinary space"),
        ];

        // VHDL counts a no-break space as a space.
        foreach (var (pasted, name, advice) in cases.SkipLast(extension == "vhd" ? 1 : 0))
        {
            var error = Smv.Errors(SampleWith(extension, $"{pasted}"), $"m.{extension}")[0];
            int column = Samples[extension].Split('\n')[3].IndexOf('§') + 1;
            Assert.Equal((4, column), (error.Location!.Line, error.Location.Column));
            Assert.Matches($"{Regex.Escape(name)}.*{advice}", $"{error.Message} {error.Hint}");
        }
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void What_is_no_model_of_its_language_is_called_what_it_is(string extension)
    {
        static string ErrorOf(string path) => Call.Run("check", path) is { ExitCode: 2 } call ? call.Error : "";

        string picture = _scratch.Write($"picture.{extension}", "\u0089PNG\r\n\0\0\0\u0001");
        string folder = Directory.CreateDirectory(Path.Combine(_scratch.Folder, $"folder.{extension}")).FullName;
        Assert.Contains("is empty", ErrorOf(_scratch.Write($"empty.{extension}", " \n")));
        Assert.Contains("not a text file", ErrorOf(picture));
        Assert.Contains("is a folder", ErrorOf(folder));

        // mCRL2 and µCRL are too much alike to be told apart.
        static bool IsMcrl(string extension) => extension is "mcrl" or "mcrl2";

        string text = SampleWith(extension, "");
        var wrongExtensions = Samples.Keys.Where(other => other != extension && !(IsMcrl(other) && IsMcrl(extension)));
        foreach (string wrong in wrongExtensions)
        {
            Assert.Contains($"name it .{extension},", ErrorOf(_scratch.Write($"m.{wrong}", text)));
        }

        Assert.Contains("it looks like", ErrorOf(_scratch.Write("m.txt", text)));
    }

    [Fact]
    public void A_model_with_no_properties_does_not_look_like_a_pass()
    {
        string tests = Path.Combine(_scratch.Folder, "t.xml");
        string model = _scratch.Write("m.smv", "MODULE main VAR b : boolean;");
        Assert.StartsWith("no properties, so nothing is proved", Call.Run("check", model, "--junit", tests).Output);
        Assert.Contains("<skipped", File.ReadAllText(tests));
        Assert.Equal(1, Call.Run("check", model, "--strict").ExitCode);
    }

    [Fact]
    public void The_culture_of_a_host_program_changes_nothing()
    {
        // Swedish writes a negative number with U+2212.
        var original = CultureInfo.CurrentCulture;
        var swedish = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        swedish.NumberFormat.NegativeSign = "−";
        CultureInfo.CurrentCulture = swedish;
        try
        {
            Assert.Equal("-2", Smv.Check("MODULE main VAR n : -2..2; INVARSPEC n > -2").Results[0].Trace!.Column("n"));
            Assert.Equal("0 -2 -2", Pml.Check("short n; init { n = -2; assert(n > 0) }").Results[0].Trace!.Column("n"));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    private static string SampleWith(string extension, string inserted) =>
        Samples[extension].Replace("§", inserted, StringComparison.Ordinal);

    private void AssertSameHoweverSaved(string extension, string text, int exitCode)
    {
        // The race of a circuit's engines could be won by another each time, with another trace.
        string engine = extension is "smv" or "vhd" or "aag" ? "bdd" : "auto";
        string Check(string name, string contents, Encoding encoding)
        {
            string path = _scratch.Write(name, "");
            File.WriteAllText(path, contents, encoding);
            return Call.Run("check", path, "--engine", engine)
                .WithoutTime()
                .Replace(path, "FILE", StringComparison.Ordinal);
        }

        string expected = Check($"clean.{extension}", text, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
        Assert.StartsWith($"{exitCode}\n", expected);

        string oddName = $"my Tür/a b.{extension.ToUpperInvariant()}";
        Assert.All(Encodings, encoding =>
            Assert.Equal(expected, Check(oddName, text.ReplaceLineEndings("\r\n"), encoding))
        );

        string withTabs = text.Replace(" `", "\t`", StringComparison.Ordinal)
            .Replace("\n(1, ", "\n(1,\t", StringComparison.Ordinal)
            .Replace("*/ ", "*/\t", StringComparison.Ordinal);
        Assert.Equal(expected, Check(oddName, withTabs, Encoding.UTF8));
        Assert.Equal(expected, Check(oddName, text.Replace('\n', '\r'), Encoding.UTF8));
        Assert.Equal(expected, Check(oddName, text.TrimEnd(), Encoding.UTF8));
    }
}
