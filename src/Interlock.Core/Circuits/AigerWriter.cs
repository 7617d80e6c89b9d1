using System.Text;

namespace Interlock.Core.Circuits;

/// <summary>
/// Writes a netlist as an AIGER 1.9 file. The nodes are numbered afresh, as the binary form demands: first the inputs,
/// then the latches, then the gates that are in use.
/// </summary>
internal sealed class AigerWriter(NamedNetlist named, Stream file, bool isBinary)
{
    private readonly Netlist _netlist = named.Netlist;

    /// <summary>By node, its variable in the file.</summary>
    private readonly int[] _variables = new int[named.Netlist.Graph.Count];

    private Aig Graph => _netlist.Graph;

    private List<Literal> Constraints => _netlist.Constraint == Literal.True ? [] : [_netlist.Constraint];

    private IEnumerable<Literal> BadLiterals => named.Bad.Select(bad => bad.Literal);

    private IEnumerable<Literal> JusticeLiterals => named.Justice.SelectMany(justice => justice.Literals);

    private IEnumerable<Literal> Latches => _netlist.Registers.Select(register => register.Current);

    /// <summary>Outputs can stand for bad states only in a file that needs no section of AIGER 1.9.</summary>
    private bool UsesOutputs => named.PrefersOutputs && named.Justice.Count + Constraints.Count == 0;

    public void Write()
    {
        var gates = GatesInUse();
        int variables = NumberNodes(gates);
        WriteHeader(variables, gates.Count);
        if (!isBinary)
        {
            WriteLiterals(_netlist.Inputs);
        }

        foreach (var register in _netlist.Registers)
        {
            WriteLatch(register);
        }

        WriteProperties();
        foreach (int gate in gates)
        {
            WriteGate(gate);
        }

        WriteSymbols('i', _netlist.Inputs.Select(NameOf));
        WriteSymbols('l', Latches.Select(NameOf));
        WriteSymbols(UsesOutputs ? 'o' : 'b', named.Bad.Select(bad => bad.Name));
        WriteSymbols('j', named.Justice.Select(justice => justice.Name));
    }

    private List<int> GatesInUse()
    {
        var nextValues = _netlist.Registers.Select(register => register.Next);
        var resets = _netlist.Registers.Select(register => register.Reset).OfType<Literal>();
        List<Literal> roots = [.. nextValues, .. resets, .. BadLiterals, .. Constraints, .. JusticeLiterals];
        return Graph.Cone(roots).FindAll(Graph.IsGate);
    }

    /// <summary>Gives each node its variable, and returns how many there are.</summary>
    private int NumberNodes(List<int> gates)
    {
        var leaves = _netlist.Inputs.Concat(Latches).Select(leaf => leaf.Node);
        int count = 0;
        foreach (int node in leaves.Concat(gates))
        {
            count++;
            _variables[node] = count;
        }

        return count;
    }

    private void WriteHeader(int variables, int gates)
    {
        string format = isBinary ? "aig" : "aag";
        string start = $"{format} {variables} {_netlist.Inputs.Count} {_netlist.Registers.Count}";
        if (UsesOutputs)
        {
            WriteLine($"{start} {named.Bad.Count} {gates}");
            return;
        }

        // Zeros at the end of the header are left out.
        string header = $"{start} 0 {gates} {named.Bad.Count}";
        if (named.Justice.Count > 0)
        {
            header += $" {Constraints.Count} {named.Justice.Count}";
        }
        else if (Constraints.Count > 0)
        {
            header += $" {Constraints.Count}";
        }

        WriteLine(header);
    }

    private void WriteLatch(Register register)
    {
        string current = isBinary ? "" : $"{CodeOf(register.Current)} ";

        // A latch that is reset to itself starts at either value.
        string reset = register.Initial switch
        {
            null => $" {CodeOf(register.Reset ?? register.Current)}",
            true => " 1",
            false => "",
        };
        WriteLine($"{current}{CodeOf(register.Next)}{reset}");
    }

    private void WriteProperties()
    {
        WriteLiterals(BadLiterals);
        WriteLiterals(Constraints);
        foreach (var justice in named.Justice)
        {
            WriteLine($"{justice.Literals.Count}");
        }

        WriteLiterals(JusticeLiterals);
    }

    private void WriteGate(int gate)
    {
        int output = 2 * _variables[gate];
        int left = CodeOf(Graph.Left(gate));
        int right = CodeOf(Graph.Right(gate));
        int larger = Math.Max(left, right);
        int smaller = Math.Min(left, right);
        if (isBinary)
        {
            WriteDelta(output - larger);
            WriteDelta(larger - smaller);
        }
        else
        {
            WriteLine($"{output} {larger} {smaller}");
        }
    }

    /// <summary>Seven bits to a byte, the lowest first. The top bit says that another byte follows.</summary>
    private void WriteDelta(int delta)
    {
        const int MoreFollows = 0x80;
        while (delta >= MoreFollows)
        {
            file.WriteByte((byte)(delta | MoreFollows));
            delta >>= 7;
        }

        file.WriteByte((byte)delta);
    }

    private void WriteSymbols(char kind, IEnumerable<string?> names)
    {
        foreach (var (index, name) in names.Index())
        {
            if (name is not null)
            {
                WriteLine($"{kind}{index} {name.ReplaceLineEndings(" ")}");
            }
        }
    }

    private void WriteLiterals(IEnumerable<Literal> literals)
    {
        foreach (var literal in literals)
        {
            WriteLine($"{CodeOf(literal)}");
        }
    }

    private void WriteLine(string line) => file.Write(Encoding.UTF8.GetBytes(line + "\n"));

    private int CodeOf(Literal literal) => (2 * _variables[literal.Node]) + (literal.IsNegated ? 1 : 0);

    private string? NameOf(Literal leaf) => named.Names.GetValueOrDefault(leaf.Node);
}
