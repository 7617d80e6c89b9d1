using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes a controller's rules as an SMV module over the design's values. Its parameters are the inputs, and each
/// output is a definition.
/// </summary>
internal sealed class SmvRules(Controller controller, ControllerProgram program, SmvPrinter printer, string name)
{
    private Dictionary<string, string> _identifiers = [];

    public ControllerProgram Program => program;

    /// <param name="code">Gets the module.</param>
    /// <param name="otherNames">Names in other modules, which no new constant may have.</param>
    public void Write(CodeText code, IEnumerable<string> otherNames)
    {
        _identifiers = program.DeclareIn(printer, otherNames);
        string parameters = string.Join(", ", program.InputVariables.Select(NameOf));
        code.Comment("The rules. In SMV, no variable has a value outside its type.");
        code.Line(program.Inputs.Count == 0 ? $"MODULE {name}" : $"MODULE {name}({parameters})");
        WriteConstants(code);
        SmvText.WriteSection(
            code,
            "VAR",
            program.StateVariables.Select(state => $"{NameOf(state)} : {printer.TypeOf(state.Type!)}")
        );

        code.Open("DEFINE");
        code.Lines(Definitions(program.Terms).Select(definition => $"{definition};"));
        foreach (var output in program.Outputs)
        {
            WriteAssignment(code, NameOf(output.Target), output);
        }

        code.Close();
        if (program.State.Count > 0)
        {
            WriteState(code);
        }

        code.Blank();
    }

    /// <summary>The named terms among some terms, each as an item of a section <c>DEFINE</c>.</summary>
    public List<string> Definitions(IEnumerable<Term> terms) =>
        Term.DefinitionsIn(terms).ConvertAll(part => $"{printer.NameOf(part)} := {printer.Print(part.Body)}");

    /// <summary>The declaration of an instance. From now on, terms read the outputs there.</summary>
    public string Instantiate(string instance, IEnumerable<string> arguments)
    {
        string list = string.Join(", ", arguments);
        foreach (var output in program.OutputVariables)
        {
            printer.Bind(output, OutputOf(instance, output));
        }

        return program.Inputs.Count == 0 ? $"{instance} : {name}" : $"{instance} : {name}({list})";
    }

    public string OutputOf(string instance, Signal output) => $"{instance}.{NameOf(output)}";

    private string NameOf(Signal variable) => _identifiers[variable.Name];

    /// <summary>The literals of a design in another language are declared nowhere else.</summary>
    private void WriteConstants(CodeText code)
    {
        var literals = printer.Enumerations.SelectMany(enumeration => enumeration.Literals).Distinct();
        List<string> symbols = [.. literals.Where(literal => char.IsLetter(literal[0]))];
        symbols.RemoveAll(controller.DesignNames.Constants.Contains);
        if (symbols.Count > 0)
        {
            code.Line($"CONSTANTS {string.Join(", ", symbols)};");
        }
    }

    private void WriteState(CodeText code)
    {
        code.Comment("Follow the design's registers, and the observers of its properties.");
        code.Open("ASSIGN");
        foreach (var (state, update) in program.State.Zip(program.Updates))
        {
            code.Line($"init({NameOf(state.Variable)}) := {printer.Print(state.Initial)};");
            WriteAssignment(code, $"next({NameOf(state.Variable)})", update);
        }

        code.Close();
    }

    private void WriteAssignment(CodeText code, string target, CodeAssignment assignment)
    {
        string otherwise = ValueFor(assignment.Target, assignment.Otherwise);
        if (assignment.Branches.Count == 0)
        {
            code.Comments(assignment.Comment is null ? [] : [assignment.Comment]);
            code.Line($"{target} := {otherwise};");
            return;
        }

        code.Open($"{target} := case");
        foreach (var (condition, value, comment) in assignment.Branches)
        {
            code.Comments(comment is null ? [] : [comment]);
            code.Line($"{printer.Print(condition)} : {ValueFor(assignment.Target, value)};");
        }

        code.Comments(assignment.Comment is null ? [] : [assignment.Comment]);
        code.Line($"TRUE : {otherwise};");
        code.Close("esac;");
    }

    /// <summary>
    /// SMV refuses a next value that can leave its range, even if only in states that are never reached. So such a
    /// value is cut off at the bounds.
    /// </summary>
    private string ValueFor(Signal target, Term value)
    {
        string text = printer.PrintFor(target, value);
        var type = target.Type!;
        if (type.Literals.Count > 0 || value is ConstantTerm || !program.StateVariables.Contains(target))
        {
            return text;
        }

        text = value.Type.Low < type.Low ? $"max({text}, {type.Low})" : text;
        return value.Type.High > type.High ? $"min({text}, {type.High})" : text;
    }
}
