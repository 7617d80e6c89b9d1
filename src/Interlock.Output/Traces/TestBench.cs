using Interlock.Core.Circuits;
using Interlock.Output.Controllers;

namespace Interlock.Output.Traces;

/// <summary>
/// Writes a VHDL-2008 test bench that drives a design along a trace. Cycle n starts at 10n ns, and has its clock edge
/// 5 ns later.
/// </summary>
internal sealed class TestBench
{
    /// <summary>The reset is held for this many cycles before the trace's first.</summary>
    private const int ResetCycles = 2;

    private readonly TextWriter _output;
    private readonly EntityInterface _design;
    private readonly DesignRegion _region;
    private readonly List<IReadOnlyDictionary<string, string>> _cycles;
    private readonly Identifiers _identifiers;
    private readonly string _halfCycleConstant;
    private readonly string _cycleProcedure;

    private TestBench(TextWriter output, Trace trace, EntityInterface design)
    {
        _output = output;
        _design = design;
        _region = new DesignRegion(design);
        _cycles = [.. trace.Steps.Select(step => step.Values)];
        _identifiers = new Identifiers(_region.WordsWith(_cycles.SelectMany(values => values.Values).Distinct()));
        _halfCycleConstant = _identifiers.For("interlock", "half_cycle");
        _cycleProcedure = _identifiers.For("interlock", "cycle");
    }

    public static void Write(TextWriter output, string title, Trace trace, EntityInterface design)
    {
        TestBench bench = new(output, trace, design);
        bench.WriteHeading(title);
        bench.WriteDeclarations();
        bench.WriteInstance();
        bench.WriteProcess(trace.Loop);
    }

    private void WriteHeading(string title)
    {
        _output.WriteLine($"-- A run for {Phrases.Printable(title)}. Interlock test bench, format 1.");
        foreach (string register in _design.FreeRegisters.Where(_cycles[0].ContainsKey))
        {
            string start = $"{Phrases.Printable(register)} = {_cycles[0][register]}";
            _output.WriteLine($"-- It starts with {start}, which the design does not set.");
        }

        foreach (string clause in _design.Context.Concat(_region.ClausesFor(_design.EntityName)))
        {
            _output.WriteLine(clause);
        }
    }

    private void WriteDeclarations()
    {
        string name = _identifiers.Avoiding(_design.Units).For("interlock", "bench");
        _output.WriteLine($"\nentity {name} is\nend entity;\n\narchitecture run of {name} is");

        // This comes first, since a port may be called 'ns' or 'time'.
        _output.WriteLine($"  constant {_halfCycleConstant} : std.standard.time := 5 ns;");
        foreach (var generic in _design.Generics)
        {
            _output.WriteLine($"  constant {generic.Name} : {generic.Subtype} := {generic.Value};");
        }

        foreach (var port in _design.Ports)
        {
            string initializer = InitialValueOf(port.Name) is { } value ? $" := {value}" : "";
            _output.WriteLine($"  signal {port.Name} : {port.Subtype}{initializer};");
        }
    }

    /// <summary>The clock starts inactive, a reset active, and an input with its first value.</summary>
    private string? InitialValueOf(string port)
    {
        if (port == _design.Clock?.Name)
        {
            return _design.Clock.Inactive;
        }

        if (_design.Resets.FirstOrDefault(reset => reset.Name == port) is { } reset)
        {
            return reset.Active;
        }

        return _design.Inputs.Contains(port) ? _cycles[0].GetValueOrDefault(port) : null;
    }

    private void WriteInstance()
    {
        // Each generic and port has a constant or a signal of the same name.
        static string Map(string keyword, List<string> names)
        {
            string associations = string.Join(", ", names.Select(name => $"{name} => {name}"));
            return names.Count == 0 ? "" : $"\n    {keyword} map ({associations})";
        }

        _output.Write(
            $"begin\n  {_identifiers.For("interlock", "design")} : {_region.EntityReference(_design.Entity)}"
        );
        _output.Write(Map("generic", [.. _design.Generics.Select(generic => generic.Name)]));
        _output.Write(Map("port", [.. _design.Ports.Select(port => port.Name)]));
        _output.WriteLine(";");
    }

    private void WriteProcess(int? loop)
    {
        _output.WriteLine("\n  process");
        WriteCycleProcedure();
        _output.WriteLine("  begin");
        if (_design.Resets.Count > 0)
        {
            _output.WriteLine($"    for {_identifiers.For("interlock", "count")} in 1 to {ResetCycles} loop -- reset");
            _output.WriteLine($"      {_cycleProcedure};\n    end loop;");
        }

        for (int index = 0; index < _cycles.Count; index++)
        {
            string remark = index == loop ? ": from here on, the run repeats for ever" : "";
            _output.WriteLine($"    -- cycle {index}{remark}");
            WriteChangedInputs(index);
            _output.WriteLine($"    {_cycleProcedure};");
        }

        _output.WriteLine("    wait;\n  end process;\nend architecture;");
    }

    private void WriteCycleProcedure()
    {
        _output.WriteLine($"    procedure {_cycleProcedure} is\n    begin");
        if (_design.Clock is { } clock)
        {
            _output.WriteLine($"      wait for {_halfCycleConstant};\n      {clock.Name} <= {clock.Active};");
            _output.WriteLine($"      wait for {_halfCycleConstant};\n      {clock.Name} <= {clock.Inactive};");
        }
        else
        {
            _output.WriteLine($"      wait for 2 * {_halfCycleConstant};");
        }

        _output.WriteLine("    end procedure;");
    }

    private void WriteChangedInputs(int index)
    {
        var values = _cycles[index];
        foreach (string input in _design.Inputs.Where(values.ContainsKey))
        {
            if (index == 0 || values[input] != _cycles[index - 1][input])
            {
                _output.WriteLine($"    {input} <= {values[input]};");
            }
        }
    }
}
