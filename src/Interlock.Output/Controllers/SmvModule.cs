using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes the SMV module of format 1. For a design in SMV it takes and gives whole variables, and for any other design
/// their bits. Inside it has an instance of the <see cref="SmvRules"/>, or else gates.
/// </summary>
internal sealed class SmvModule
{
    private static readonly Notation Smv = new("&", "|", "!", "FALSE", "TRUE");

    private readonly Controller _controller;
    private readonly Identifiers _identifiers;
    private readonly Equations _equations;

    public SmvModule(Controller controller)
    {
        // A symbolic constant is seen in every module, and no name there may be the same.
        _controller = controller;
        _identifiers = new Identifiers().Avoiding(controller.DesignNames.Constants);
        Name = UnitName("controller");
        _equations = new Equations(controller.Logic, Smv, _identifiers);
        Parameters = NameParameters();
        Results = NameResults();
    }

    public string Name { get; }

    public List<Variable> Parameters { get; }

    public List<Variable> Results { get; }

    /// <summary>The names that it declares.</summary>
    public IEnumerable<string> Names =>
        _equations
            .Inputs.Concat(_equations.Outputs)
            .Select(bit => bit.Name)
            .Concat(Parameters.Concat(Results).Select(variable => variable.Name))
            .Concat(_equations.Registers.Select(register => register.Name))
            .Concat(_equations.Lines.Select(line => line.Name));

    public string UnitName(string ending) =>
        _identifiers.Avoiding(_controller.DesignNames.Units).For(_controller.Name, ending);

    /// <summary>The module's name with some arguments.</summary>
    public string With(IEnumerable<string> arguments) =>
        Parameters.Count == 0 ? Name : $"{Name}({string.Join(", ", arguments)})";

    /// <summary>A variable is passed whole if the design is in SMV, and its bits can be tested there.</summary>
    public bool IsWhole(Port port) =>
        _controller.Interface is null && port.Signal.Form is { } form && form.Test("", 0) != "";

    public void Write(CodeText code, SmvRules? rules, SmvPrinter printer)
    {
        bool IsAtHand(ProgramInput input) =>
            WholeParameterFor(input) is not null || BitAdapter.CanRebuild(_controller, input);
        bool isAdapter =
            rules is not null && rules.Program.Inputs.All(IsAtHand) && !BitAdapter.HasAssumptions(_controller);
        var bits = _equations.Inputs.Concat(_equations.Outputs).Where(bit => !IsWhole(bit.Pin.Port));
        Remarks.WriteLegend(code, _controller, bits, isAdapter);
        if (_controller is { Interface: null, IsSchedule: false })
        {
            var arguments = Parameters.ConvertAll(parameter => parameter.Pin);
            var outputs = Results.ConvertAll(result => (result.Pin.Port, result.Name));
            new SmvUsageComment(_controller.DesignNames).Write(code, Name, arguments, outputs);
        }

        code.Line($"MODULE {With(Parameters.Select(parameter => parameter.Name))}");
        if (isAdapter)
        {
            WriteAdapter(code, rules!, printer);
        }
        else
        {
            SmvText.WriteSection(code, "VAR", _equations.Registers.Select(register => $"{register.Name} : boolean"));
            SmvText.WriteSection(code, "DEFINE", Definitions());
            SmvText.WriteSection(code, "ASSIGN", Assignments());
        }

        code.Blank();
    }

    /// <summary>The expression that turns a result's bits into its value. Code 0 comes last, as the default.</summary>
    private static string Decode(Variable result)
    {
        string HasCode(int code) =>
            string.Join(" & ", result.Bits.Select(bit => ((code >> bit.Pin.Bit) & 1) == 1 ? bit.Name : $"!{bit.Name}"));

        var values = result.Pin.Port.Signal.Form!.Values!.Index().Reverse();
        var cases = values.Select(value => $"{(value.Index == 0 ? "TRUE" : HasCode(value.Index))} : {value.Item};");
        return $"case {string.Join(' ', cases)} esac";
    }

    private string? WholeParameterFor(ProgramInput input)
    {
        bool IsOfInput(Pin pin) => pin.Port.Name == input.Port.Name && pin.IsRequest == input.IsRequest;
        return IsWhole(input.Port) ? Parameters.Find(parameter => IsOfInput(parameter.Pin))?.Name : null;
    }

    private void WriteAdapter(CodeText code, SmvRules rules, SmvPrinter printer)
    {
        BitAdapter adapter = new(_controller, rules.Program);
        BitAdapter.Bind(printer, _equations.Inputs);
        var values = rules
            .Program.Inputs.Where(input => WholeParameterFor(input) is null)
            .ToDictionary(input => input, adapter.ValueOf);
        string ArgumentFor(ProgramInput input) =>
            WholeParameterFor(input) ?? printer.PrintFor(input.Variable, values[input]);

        string instance = printer.Names.For("rules");
        SmvText.WriteSection(code, "VAR", rules.Instantiate(instance, rules.Program.Inputs.Select(ArgumentFor)));
        var wholeResults = Results
            .Where(result => IsWhole(result.Pin.Port))
            .Select(result => $"{result.Name} := {rules.OutputOf(instance, rules.Program.OutputAt(result.Pin))}");
        var bitResults = _equations
            .Outputs.Where(bit => !IsWhole(bit.Pin.Port))
            .Select(bit => $"{bit.Name} := {printer.Print(adapter.BitOf(bit.Pin))}");
        SmvText.WriteSection(code, "DEFINE", [.. rules.Definitions(values.Values), .. wholeResults, .. bitResults]);
    }

    private List<Variable> NameParameters()
    {
        // The bits of a whole variable share one parameter, and any other bit has its own.
        (string, bool, int) ParameterOf(Pin pin) => (pin.Port.Name, pin.IsRequest, IsWhole(pin.Port) ? 0 : pin.Bit);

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
        return new Variable(IsWhole(pin.Port) ? _identifiers.For(pin.Port.Name, ending) : bitName, bits);
    }

    private IEnumerable<string> Definitions()
    {
        foreach (var parameter in Parameters.Where(parameter => IsWhole(parameter.Pin.Port)))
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

        foreach (var result in Results.Where(result => IsWhole(result.Pin.Port)))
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

    /// <summary>A parameter or a result of the module, with the names that its bits have in the equations.</summary>
    public sealed record Variable(string Name, List<(Pin Pin, string Name)> Bits)
    {
        public Pin Pin => Bits[0].Pin;
    }
}
