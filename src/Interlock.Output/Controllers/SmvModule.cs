using Interlock.Core.Control;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes a controller as an SMV module. For a design in SMV it takes and gives whole variables, and converts them to
/// and from bits inside. For any other design it takes and gives the bits.
/// </summary>
internal sealed class SmvModule
{
    private static readonly Notation Smv = new("&", "|", "!", "FALSE", "TRUE");

    private readonly TextWriter _output;
    private readonly Controller _controller;
    private readonly Identifiers _identifiers;
    private readonly Equations _equations;

    private SmvModule(TextWriter output, Controller controller, Identifiers identifiers, Equations equations)
    {
        _output = output;
        _controller = controller;
        _identifiers = identifiers;
        _equations = equations;
    }

    public static void Write(TextWriter output, Controller controller)
    {
        // A symbolic constant is seen in every module, and no name there may be the same.
        var identifiers = new Identifiers().Avoiding(controller.DesignNames.Constants);
        string name = identifiers.Avoiding(controller.DesignNames.Units).For(controller.Name, "controller");
        Equations equations = new(controller.Logic, Smv, identifiers);
        new SmvModule(output, controller, identifiers, equations).WriteModule(name);
    }

    /// <summary>The expression that turns a result's bits into its value. Code 0 comes last, as the default.</summary>
    private static string Decode(Variable result)
    {
        string HasCode(int code) =>
            string.Join(" & ", result.Bits.Select(bit => ((code >> bit.Pin.Bit) & 1) == 1 ? bit.Name : $"!{bit.Name}"));

        List<string> lines = ["case"];
        foreach (var (code, value) in result.Pin.Port.Signal.Form!.Values!.Index().Reverse())
        {
            lines.Add($"    {(code == 0 ? "TRUE" : HasCode(code))} : {value};");
        }

        lines.Add("  esac");
        return string.Join('\n', lines);
    }

    private void WriteModule(string name)
    {
        var parameters = NameParameters();
        var results = NameResults();
        _output.WriteLine(ControllerFiles.Preamble(_controller, "--"));
        if (_controller is { Interface: null, Legend: [] })
        {
            var arguments = parameters.ConvertAll(parameter => parameter.Pin);
            var outputs = results.ConvertAll(result => (result.Pin.Port, result.Name));
            new SmvUsageComment(_controller.DesignNames).Write(_output, name, arguments, outputs);
        }

        string parameterList = string.Join(", ", parameters.Select(parameter => parameter.Name));
        _output.WriteLine(parameters.Count == 0 ? $"MODULE {name}" : $"MODULE {name}({parameterList})");
        WriteSection("VAR", _equations.Registers.ConvertAll(register => $"{register.Name} : boolean"));
        WriteSection("DEFINE", [.. Definitions(parameters, results)]);
        WriteSection("ASSIGN", [.. Assignments()]);
    }

    /// <summary>A variable is passed whole if the design is in SMV, and its bits can be tested there.</summary>
    private bool IsWhole(Pin pin) =>
        _controller.Interface is null && pin.Port.Signal.Form is { } form && form.Test("", 0) != "";

    private List<Variable> NameParameters()
    {
        // The bits of a whole variable share one parameter, and any other bit has its own.
        (string, bool, int) ParameterOf(Pin pin) => (pin.Port.Name, pin.IsRequest, IsWhole(pin) ? 0 : pin.Bit);

        List<Variable> parameters = [];
        foreach (var bits in _equations.Inputs.GroupBy(input => ParameterOf(input.Pin)))
        {
            parameters.Add(NameVariable([.. bits], ending: bits.First().Pin.IsRequest ? "wanted" : "value"));
        }

        return parameters;
    }

    private List<Variable> NameResults()
    {
        List<Variable> results = [];
        foreach (var bits in _equations.Outputs.GroupBy(output => output.Pin.Port))
        {
            results.Add(NameVariable([.. bits], ending: "value"));
        }

        return results;
    }

    private Variable NameVariable(List<(Pin Pin, string Name)> bits, string ending)
    {
        var (pin, bitName) = bits[0];
        return new Variable(IsWhole(pin) ? _identifiers.For(pin.Port.Name, ending) : bitName, bits);
    }

    private IEnumerable<string> Definitions(List<Variable> parameters, List<Variable> results)
    {
        foreach (var parameter in parameters.Where(parameter => IsWhole(parameter.Pin)))
        {
            foreach (var (pin, name) in parameter.Bits)
            {
                yield return $"{name} := {pin.Port.Signal.Form!.Test(parameter.Name, pin.Bit)}";
            }
        }

        foreach (var (name, value) in _equations.Lines)
        {
            yield return $"{name} := {value}";
        }

        foreach (var result in results.Where(result => IsWhole(result.Pin)))
        {
            yield return $"{result.Name} := {Decode(result)}";
        }
    }

    private IEnumerable<string> Assignments()
    {
        foreach (var (name, initial, next) in _equations.Registers)
        {
            yield return $"init({name}) := {initial}";
            yield return $"next({name}) := {next}";
        }
    }

    private void WriteSection(string keyword, List<string> lines)
    {
        if (lines.Count == 0)
        {
            return;
        }

        _output.WriteLine(keyword);
        foreach (string line in lines)
        {
            _output.WriteLine($"  {line};");
        }
    }

    /// <summary>A parameter or a result of the module, with the names that its bits have in the equations.</summary>
    private sealed record Variable(string Name, List<(Pin Pin, string Name)> Bits)
    {
        public Pin Pin => Bits[0].Pin;
    }
}
