using Interlock.Core.Circuits;

namespace Interlock.Output;

/// <summary>A VHDL-2008 test bench that drives a design along a trace. Cycle n starts at 10n ns, and has its clock edge 5 ns later.</summary>
internal static class TestBench
{
    private const int ResetCycles = 2;

    public static void Write(TextWriter output, string title, Trace trace, VhdlHarness design)
    {
        var cycles = trace.Steps.Select(step => step.Values).ToList();
        string? StartOf(string port) => port == design.Clock?.Name ? design.Clock.Inactive : design.Resets.FirstOrDefault(reset => reset.Name == port)?.Active ?? (design.Inputs.Contains(port) ? cycles[0].GetValueOrDefault(port) : null);
        output.WriteLine($"-- A run for {Words.Printable(title)}. Interlock test bench, format 1.");
        foreach (string register in design.FreeRegisters.Where(cycles[0].ContainsKey))
        {
            output.WriteLine($"-- It starts with {Words.Printable(register)} = {cycles[0][register]}, which the design does not set.");
        }

        design.Context.ToList().ForEach(output.WriteLine);
        output.WriteLine("\nentity interlock_bench is\nend entity;\n\narchitecture run of interlock_bench is");
        design.Generics.ToList().ForEach(generic => output.WriteLine($"  constant {generic.Name} : {generic.Subtype} := {generic.Value};"));
        design.Ports.ToList().ForEach(port => output.WriteLine($"  signal {port.Name} : {port.Subtype}{(StartOf(port.Name) is { } value ? $" := {value}" : "")};"));
        output.Write($"begin\n  interlock_design : entity work.{design.Entity}");
        output.Write(design.Generics.Count == 0 ? "" : $"\n    generic map ({string.Join(", ", design.Generics.Select(generic => $"{generic.Name} => {generic.Name}"))})");
        output.Write(design.Ports.Count == 0 ? "" : $"\n    port map ({string.Join(", ", design.Ports.Select(port => $"{port.Name} => {port.Name}"))})");
        output.WriteLine(";\n\n  process\n    procedure interlock_cycle is\n    begin");
        output.WriteLine(design.Clock is { } clock ? $"      wait for 5 ns;\n      {clock.Name} <= {clock.Active};\n      wait for 5 ns;\n      {clock.Name} <= {clock.Inactive};" : "      wait for 10 ns;");
        output.WriteLine("    end procedure;\n  begin");
        if (design.Resets.Count > 0)
        {
            output.WriteLine($"    for interlock_count in 1 to {ResetCycles} loop -- reset\n      interlock_cycle;\n    end loop;");
        }

        foreach (var (index, values) in cycles.Index())
        {
            output.WriteLine($"    -- cycle {index}{(index == trace.Loop ? ": from here on, the run repeats for ever" : "")}");
            foreach (string input in design.Inputs.Where(input => values.ContainsKey(input) && (index == 0 || values[input] != cycles[index - 1][input])))
            {
                output.WriteLine($"    {input} <= {values[input]};");
            }

            output.WriteLine("    interlock_cycle;");
        }

        output.WriteLine("    wait;\n  end process;\nend architecture;");
    }
}
