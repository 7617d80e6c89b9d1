namespace Interlock.Tests.Cli;

/// <summary>No call loses a user's file.</summary>
public sealed class OverwritingTests : IDisposable
{
    private const string Lamp = """
        entity lamp is port (clk, go : in bit); end;
        architecture rtl of lamp is begin dark : assert go = '0'; end;
        """;

    private static readonly Dictionary<string, string> Files = new()
    {
        ["lamp.vhd"] = Lamp,
        ["other.vhd"] = "package other is end;",
        ["dark.vhd"] = "package dark is end;",
        ["lamp.txt"] = Lamp,
        ["other.txt"] = "package other is end;",
        ["m.smv"] = """
            #include "size.def"
            MODULE main IVAR go : boolean; VAR b : boolean; ASSIGN next(b) := go; INVARSPEC b | !b
            """,
        ["size.def"] = "#define SIZE 2",
        ["m.svg"] = "<svg/>",
        ["own.smv"] = "MODULE own",
        ["main.c"] = "int main(void) { return 0; }",
        ["rules.psl"] = "vunit rules (lamp) { }",
        ["a.aag"] = "aag 1 1 0 1 0\n2\n0\n",
        ["b.aag"] = "aag 1 1 0 1 0\n2\n0\n",
        ["s.aut"] = "des (0, 1, 1)\n(0, \"a\", 0)\n",
        ["f.txt"] = "<a>true",
    };

    private readonly Scratch _scratch = new();

    public OverwritingTests()
    {
        foreach (var (name, text) in Files)
        {
            _scratch.Write(name, text);
        }
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("check --report other.vhd lamp.vhd", "named like a model")]
    [InlineData("check --junit other.vhd lamp.vhd", "named like a model")]
    [InlineData("check lamp.vhd --report new.SMV", "named like a model")]
    [InlineData("check --language vhdl --report other.txt lamp.txt", "named like a model")]
    [InlineData("check --witness a.aag b.aag", "named like a model")]
    [InlineData("check --certificate own.smv m.smv", "named like a model")]
    [InlineData("sweep --csv own.smv m.smv -D SIZE=1,2", "named like a model")]
    [InlineData("check --certificate a.aag b.aag", "which is no certificate")]
    [InlineData("check m.smv --report size.def", "which this call reads")]
    [InlineData("check m.smv --junit size.def", "which this call reads")]
    [InlineData("check m.smv --report m.svg", "which this call reads")]
    [InlineData("check s.aut --formula f.txt --junit f.txt", "which this call reads")]
    [InlineData("explore s.aut -o s.aut", "which this call reads")]
    [InlineData("export a.aag -o a.aag", "which this call reads")]
    [InlineData("synth lamp.vhd --controllable go -o other.vhd", "was not written by Interlock")]
    [InlineData("synth m.smv --controllable go -o own.smv", "was not written by Interlock")]
    [InlineData("synth m.smv --controllable go -o main.c", "was not written by Interlock")]
    [InlineData("schedule m.smv --reward b -o own.smv", "was not written by Interlock")]
    [InlineData("assemble lamp.vhd -o rules.psl", "was not written by Interlock")]
    [InlineData("check lamp.vhd --traces .", "was not written by Interlock")]
    [InlineData("check lamp.vhd --report r.html --junit r.html", "two outputs")]
    public void A_call_that_would_replace_a_file_is_refused(string words, string message)
    {
        var call = Run(words);
        Assert.Equal(2, call.ExitCode);
        Assert.Contains(message, call.Error);
        Assert.All(Files, file => Assert.Equal(file.Value, File.ReadAllText(PathOf(file.Key))));
    }

    [Fact]
    public void A_file_is_known_through_links()
    {
        Directory.CreateSymbolicLink(PathOf("here.d"), _scratch.Folder);
        File.CreateSymbolicLink(PathOf("link.aut"), PathOf("s.aut"));
        Assert.Contains("which this call reads", Run("explore s.aut -o here.d/s.aut").Error);
        Assert.Contains("which this call reads", Run("explore link.aut -o s.aut").Error);
    }

    [Fact]
    public void Saved_evidence_is_not_replaced_by_the_call_that_reads_it()
    {
        Run("check lamp.vhd --traces t.d");
        string saved = File.ReadAllText(PathOf("t.d/dark.json"));
        Assert.Equal(2, Run("recheck lamp.vhd --evidence t.d --junit t.d/dark.json").ExitCode);
        Assert.Equal(2, Run("simulate lamp.vhd --replay t.d/dark.json --report t.d/dark.json").ExitCode);
        Assert.Equal(saved, File.ReadAllText(PathOf("t.d/dark.json")));
    }

    [Theory]
    [InlineData("synth lamp.vhd --controllable go -o c.vhd -o c.smv -o c.c -o c.cs -o c.aag", 0)]
    [InlineData("check lamp.vhd --traces t.d --report r.html --junit r.xml", 1)]
    [InlineData("check b.aag --certificate c.aig", 0)]
    [InlineData("check m.smv --certificate c.aag", 0)]
    public void What_an_earlier_call_wrote_is_replaced(string words, int exitCode)
    {
        Assert.Equal(exitCode, Run(words).ExitCode);
        Assert.Equal(exitCode, Run(words).ExitCode);
    }

    [Fact]
    public void The_library_keeps_other_people_s_source_too()
    {
        var report = Model.Parse(Lamp, "lamp.vhd").Synthesize(new() { Controllable = ["go"] }, Smv.Limits);
        var controller = report.Controller!;
        Assert.Throws<ModelException>(() => controller.Save(PathOf("other.vhd")));
        Assert.Equal(Files["other.vhd"], File.ReadAllText(PathOf("other.vhd")));
    }

    private string PathOf(string name) => Path.Combine(_scratch.Folder, name);

    /// <summary>A word with a dot in it is a path in the scratch folder.</summary>
    private Call Run(string words) =>
        Call.Run([.. words.Split(' ').Select(word => word.Contains('.') ? PathOf(word) : word)]);
}
