using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>A controller as an SMV module. For an SMV model it takes and gives whole variables, and otherwise bits.</summary>
internal static class SmvModule
{
    public static void Write(TextWriter output, Controller controller)
    {
        Identifiers identifiers = new();
        var (name, logic) = (identifiers.For(controller.Name, "controller"), new Equations(controller.Logic, new Notation("&", "|", "!", "FALSE", "TRUE"), identifiers));
        bool IsWhole(Pin pin) => controller.Harness is null && pin.Port.Signal.Form is { } form && form.Test("", 0) != "";
        var parameters = logic.Inputs.GroupBy(input => (input.Pin.Port.Name, input.Pin.IsRequest, IsWhole(input.Pin) ? 0 : input.Pin.Bit))
            .Select(bits => (bits.First().Pin, Bits: bits.ToList(), Name: IsWhole(bits.First().Pin) ? identifiers.For(bits.Key.Name, bits.Key.IsRequest ? "wanted" : "value") : bits.First().Name)).ToList();
        var results = logic.Outputs.GroupBy(own => own.Pin.Port).Select(bits => (Port: bits.Key, Bits: bits.ToList(), Name: IsWhole(bits.First().Pin) ? identifiers.For(bits.Key.Name, "value") : bits.First().Name)).ToList();
        output.WriteLine(ControllerFiles.Preamble(controller, "--"));
        if (controller is { Harness: null, Legend: [] })
        {
            output.WriteLine("-- To use it, rename the declaration of each controlled variable X to X_requested, and add:");
            output.WriteLine(Words.Printable($"--   VAR controller : {name}({string.Join(", ", parameters.Select(own => own.Pin.Port.Name + (own.Pin.IsRequest ? "_requested" : "")))});"));
            results.ForEach(result => output.WriteLine(Words.Printable($"--   DEFINE {result.Port.Name} := controller.{result.Name};")));
        }

        output.WriteLine($"MODULE {name}{(parameters.Count == 0 ? "" : $"({string.Join(", ", parameters.Select(own => own.Name))})")}");
        Section(output, "VAR", logic.Registers.Select(register => $"{register.Name} : boolean"));
        Section(output, "DEFINE",
        [
            .. parameters.Where(own => IsWhole(own.Pin)).SelectMany(own => own.Bits.Select(bit => $"{bit.Name} := {bit.Pin.Port.Signal.Form!.Test(own.Name, bit.Pin.Bit)}")),
            .. logic.Lines.Select(line => $"{line.Name} := {line.Value}"),
            .. results.Where(own => IsWhole(own.Bits[0].Pin)).Select(own => $"{own.Name} := case\n{string.Concat(Cases(own.Port, own.Bits).Select(choice => $"    {choice};\n"))}  esac"),
        ]);
        Section(output, "ASSIGN", logic.Registers.SelectMany(register => (string[])[$"init({register.Name}) := {register.Initial}", $"next({register.Name}) := {register.Next}"]));
    }

    private static IEnumerable<string> Cases(Port port, List<(Pin Pin, string Name)> bits) => port.Signal.Form!.Values!.Index().Reverse()
        .Select(value => $"{(value.Index == 0 ? "TRUE" : string.Join(" & ", bits.Select(bit => (((value.Index >> bit.Pin.Bit) & 1) == 1 ? "" : "!") + bit.Name)))} : {value.Item}");

    private static void Section(TextWriter output, string keyword, IEnumerable<string> lines) =>
        output.Write(lines.Any() ? $"{keyword}\n{string.Concat(lines.Select(line => $"  {line};\n"))}" : "");
}
