using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>A controller as an SMV module. For an SMV model it takes and gives whole variables, and otherwise bits.</summary>
internal static partial class SmvModule
{
    public static void Write(TextWriter output, Controller controller)
    {
        // A symbolic constant is seen in every module, and no name there may be the same.
        var identifiers = new Identifiers().Avoiding(controller.DesignNames.Constants);
        string name = identifiers.Avoiding(controller.DesignNames.Units).For(controller.Name, "controller");
        Equations logic = new(controller.Logic, new Notation("&", "|", "!", "FALSE", "TRUE"), identifiers);
        bool IsWhole(Pin pin) =>
            controller.Interface is null && pin.Port.Signal.Form is { } form && form.Test("", 0) != "";
        var parameters = logic
            .Inputs.GroupBy(input => (input.Pin.Port.Name, input.Pin.IsRequest, IsWhole(input.Pin) ? 0 : input.Pin.Bit))
            .Select(bits =>
                (
                    bits.First().Pin,
                    Bits: bits.ToList(),
                    Name: IsWhole(bits.First().Pin)
                        ? identifiers.For(bits.Key.Name, bits.Key.IsRequest ? "wanted" : "value")
                        : bits.First().Name
                )
            )
            .ToList();
        var results = logic
            .Outputs.GroupBy(own => own.Pin.Port)
            .Select(bits =>
                (
                    Port: bits.Key,
                    Bits: bits.ToList(),
                    Name: IsWhole(bits.First().Pin) ? identifiers.For(bits.Key.Name, "value") : bits.First().Name
                )
            )
            .ToList();
        output.WriteLine(ControllerFiles.Preamble(controller, "--"));
        if (controller is { Interface: null, Legend: [] })
        {
            var outputs = results.ConvertAll(result => (result.Port, result.Name));
            WriteUsage(
                output,
                name,
                parameters.ConvertAll(parameter => parameter.Pin),
                outputs,
                controller.DesignNames
            );
        }

        output.WriteLine(
            $"MODULE {name}{(parameters.Count == 0 ? "" : $"({string.Join(", ", parameters.Select(own => own.Name))})")}"
        );
        Section(output, "VAR", logic.Registers.Select(register => $"{register.Name} : boolean"));
        Section(
            output,
            "DEFINE",
            [
                .. parameters
                    .Where(own => IsWhole(own.Pin))
                    .SelectMany(own =>
                        own.Bits.Select(bit => $"{bit.Name} := {bit.Pin.Port.Signal.Form!.Test(own.Name, bit.Pin.Bit)}")
                    ),
                .. logic.Lines.Select(line => $"{line.Name} := {line.Value}"),
                .. results
                    .Where(own => IsWhole(own.Bits[0].Pin))
                    .Select(own =>
                        $"{own.Name} := case\n{string.Concat(Cases(own.Port, own.Bits).Select(choice => $"    {choice};\n"))}  esac"
                    ),
            ]
        );
        Section(
            output,
            "ASSIGN",
            logic.Registers.SelectMany(register =>
                (string[])[$"init({register.Name}) := {register.Initial}", $"next({register.Name}) := {register.Next}"]
            )
        );
    }

    /// <summary>The lines that fit the module into its design, as a comment.</summary>
    private static void WriteUsage(
        TextWriter output,
        string module,
        List<Pin> parameters,
        List<(Port Port, string Name)> results,
        DeclaredNames design
    )
    {
        HashSet<string> taken = [.. design.Constants, .. design.Members];
        string Fresh(string wanted)
        {
            string fresh = wanted;
            for (int copy = 2; !taken.Add(fresh); copy++)
            {
                fresh = $"{wanted}_{copy}";
            }

            return fresh;
        }

        // Nothing can be added to the end of a quoted name, of an element's or of a bit's.
        string RequestOf(string variable) =>
            PlainName().IsMatch(variable)
                ? Fresh($"{variable}_requested")
                : Fresh(new Identifiers().For(variable, "requested"));

        var requests = results
            .Select(result => result.Port.Name)
            .Distinct()
            .ToDictionary(variable => variable, RequestOf);
        string renaming = requests.All(request => request.Value == $"{request.Key}_requested")
            ? "each controlled variable X to X_requested"
            : string.Join(", ", requests.Select(request => $"{request.Key} to {request.Value}"));
        string instance = Fresh("controller");
        var arguments = parameters.Select(pin => pin.IsRequest ? requests[pin.Port.Name] : pin.Port.Name);
        output.WriteLine(Phrases.Printable($"-- To use it, rename the declaration of {renaming}, and add:"));
        output.WriteLine(Phrases.Printable($"--   VAR {instance} : {module}({string.Join(", ", arguments)});"));
        foreach (var (port, name) in results)
        {
            output.WriteLine(Phrases.Printable($"--   DEFINE {port.Name} := {instance}.{name};"));
        }
    }

    [GeneratedRegex(@"^[A-Za-z_][\w$#-]*(\.[A-Za-z_][\w$#-]*)*$")]
    private static partial Regex PlainName();

    private static IEnumerable<string> Cases(Port port, List<(Pin Pin, string Name)> bits) =>
        port
            .Signal.Form!.Values!.Index()
            .Reverse()
            .Select(value =>
                $"{(value.Index == 0 ? "TRUE" : string.Join(" & ", bits.Select(bit => (((value.Index >> bit.Pin.Bit) & 1) == 1 ? "" : "!") + bit.Name)))} : {value.Item}"
            );

    private static void Section(TextWriter output, string keyword, IEnumerable<string> lines) =>
        output.Write(lines.Any() ? $"{keyword}\n{string.Concat(lines.Select(line => $"  {line};\n"))}" : "");
}
