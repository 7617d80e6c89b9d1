using System.Globalization;
using System.Text;

namespace Interlock.Tests.Cli;

/// <summary>Files as people save them, in every language.</summary>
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
            "-- Tür “€”\nentity e is port (a : in bit); end;\narchitecture r of e is begin\n/* é */ assert a =§ '1'; end;\n",
        ["aag"] = "aag 2 1 1 1 0\n2\n4 2\n4§\nc\nTür “€”\n",
    };

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Extensions => [.. Samples.Keys];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Extensions))]
    public void However_it_is_saved_the_answer_and_the_place_of_an_error_are_the_same(string extension)
    {
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, byteOrderMark: false),
            Encoding.UTF32,
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        ];
        foreach (
            var (text, code) in ((string, int)[])
                [
                    (Samples[extension].Replace("§", "", StringComparison.Ordinal), 1),
                    (Samples[extension].Replace('§', '`'), 2),
                ]
        )
        {
            string Answer(string name, string saved, Encoding encoding)
            {
                string path = _scratch.Write(name, "");
                File.WriteAllText(path, saved, encoding);
                var call = Call.Run("check", path, "--engine", extension is "smv" or "vhd" or "aag" ? "bdd" : "auto");
                return $"{call.ExitCode} {call.Timeless()}".Replace(path, "FILE", StringComparison.Ordinal);
            }

            string clean = Answer($"clean.{extension}", text, new UTF8Encoding(false)),
                odd = $"my Tür/a b.{extension.ToUpperInvariant()}";
            Assert.StartsWith($"{code} ", clean);
            Assert.All(encodings, encoding =>
                Assert.Equal(clean, Answer(odd, text.Replace("\n", "\r\n", StringComparison.Ordinal), encoding))
            );
            Assert.All(
                [
                    text.Replace('\n', '\r'),
                    text.TrimEnd(),
                    text.Replace(" `", "\t`", StringComparison.Ordinal)
                        .Replace("\n(1, ", "\n(1,\t", StringComparison.Ordinal)
                        .Replace("*/ ", "*/\t", StringComparison.Ordinal),
                ],
                saved => Assert.Equal(clean, Answer(odd, saved, Encoding.UTF8))
            );
        }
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
            var error = Smv.Errors(Samples[extension].Replace('§', pasted), $"m.{extension}")[0];
            Assert.Equal(
                (4, Samples[extension].Split('\n')[3].IndexOf('§') + 1),
                (error.Location!.Line, error.Location.Column)
            );
            Assert.Matches(
                $"{System.Text.RegularExpressions.Regex.Escape(name)}.*{advice}",
                $"{error.Message} {error.Hint}"
            );
        }
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void What_is_no_model_of_its_language_is_called_what_it_is(string extension)
    {
        string Message(string path) => Call.Run("check", path) is { ExitCode: 2 } call ? call.Error : "";
        Assert.Contains("is empty", Message(_scratch.Write($"empty.{extension}", " \n")));
        Assert.Contains(
            "not a text file",
            Message(_scratch.Write($"picture.{extension}", "\u0089PNG\r\n\0\0\0\u0001"))
        );
        Assert.Contains(
            "is a folder",
            Message(Directory.CreateDirectory(Path.Combine(_scratch.Folder, $"folder.{extension}")).FullName)
        );
        string text = Samples[extension].Replace("§", "", StringComparison.Ordinal);
        Assert.All(
            Samples.Keys.Where(other =>
                other != extension
                && !(other + extension).StartsWith("mcrlmcrl", StringComparison.Ordinal)
                && other + extension != "mcrl2mcrl"
            ),
            other => Assert.Contains($"name it .{extension},", Message(_scratch.Write($"m.{other}", text)))
        );
        Assert.Contains("it looks like", Message(_scratch.Write("m.txt", text)));
    }

    [Fact]
    public void A_model_with_no_properties_does_not_look_like_a_pass()
    {
        string tests = Path.Combine(_scratch.Folder, "t.xml"),
            model = _scratch.Write("m.smv", "MODULE main VAR b : boolean;");
        Assert.StartsWith("no properties, so nothing is proved", Call.Run("check", model, "--junit", tests).Output);
        Assert.Contains("<skipped", File.ReadAllText(tests));
        Assert.Equal(1, Call.Run("check", model, "--strict").ExitCode);
    }

    [Fact]
    public void The_culture_of_a_host_program_changes_nothing()
    {
        var (own, swedish) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (swedish.NumberFormat.NegativeSign, CultureInfo.CurrentCulture) = ("−", swedish);
        try
        {
            Assert.Equal("-2", Smv.Check("MODULE main VAR n : -2..2; INVARSPEC n > -2").Results[0].Trace!.Column("n"));
            Assert.Equal("0 -2 -2", Pml.Check("short n; init { n = -2; assert(n > 0) }").Results[0].Trace!.Column("n"));
        }
        finally
        {
            CultureInfo.CurrentCulture = own;
        }
    }
}
