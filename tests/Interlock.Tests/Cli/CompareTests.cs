namespace Interlock.Tests.Cli;

/// <summary>The command <c>compare</c>, and the transition systems that <c>explore</c> writes.</summary>
public sealed class CompareTests : IDisposable
{
    /// <summary>Two vending machines with the same traces. One chooses the drink when it takes the coin.</summary>
    private const string VendingMachines = """
        Late = coin.(tea.Late + coffee.Late);
        Early = coin.tea.Early + coin.coffee.Early;
        """;

    private readonly Scratch _scratch = new();

    private string Early => _scratch.Write("machines.ccs", VendingMachines) + ":Early";

    private string Late => _scratch.Write("machines.ccs", VendingMachines) + ":Late";

    [Theory]
    [InlineData("--equivalence", "trace", 0)]
    [InlineData("--equivalence", "strong", 1)]
    [InlineData("--refines", "simulation", 0)]
    [InlineData("--refines", "failures", 1)]
    [InlineData("--refines", "strong", 2)]
    public void The_exit_code_is_the_answer(string option, string relation, int code) =>
        Assert.Equal(code, Call.Run("compare", Early, Late, option, relation).ExitCode);

    [Fact]
    public void Hidden_actions_make_no_difference() =>
        Assert.Equal(0, Call.Run("compare", Early, Late, "--equivalence", "weak", "--keep-actions", "coin").ExitCode);

    [Fact]
    public void A_written_system_reads_back_the_same()
    {
        string model = _scratch.Write("model.mcrl2", "act i; a: List(Nat); proc P = i . tau . a([1, 2]) . P; init P;");
        string written = Path.Combine(_scratch.Folder, "out.aut");
        Assert.Equal("3", (string)Call.Run("explore", model, "-o", written, "--json").Json["statistics"]!["states"]!);
        Assert.Equal(0, Call.Run("compare", model, written, "--equivalence", "strong").ExitCode);
    }

    [Fact]
    public void A_label_stays_text_in_a_drawing()
    {
        string drawing = Path.Combine(_scratch.Folder, "out.dot");
        Call.Run("explore", _scratch.Write("model.aut", "des (0, 1, 1)\n(0, \"say \"hi\\\"\", 0)"), "-o", drawing);
        Assert.Contains("\"say \\\"hi\\\\\\\"\"", File.ReadAllText(drawing), StringComparison.Ordinal);
    }

    [Fact]
    public void A_limit_leaves_the_comparison_unknown()
    {
        string endless = _scratch.Write("endless.mcrl2", "act a; proc P(n: Nat) = a . P(n + 1); init P(0);");
        Assert.Equal(3, Call.Run("compare", endless, Late, "--equivalence", "trace", "--timeout", "0.5").ExitCode);
    }

    public void Dispose() => _scratch.Dispose();
}
