using Interlock.Core.Circuits;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// Writes a controller in C99, as a step function that needs no library and no heap: <c>NAME_control</c> over the
/// design's types, and <c>NAME_controller</c> over the bits of format 1.
/// </summary>
internal sealed class CController
{
    /// <summary>C allows no structure without a field.</summary>
    private const string Placeholder = "unused";

    private readonly Controller _controller;
    private readonly ControllerProgram? _program;
    private readonly string _typed;
    private readonly string _bitwise;
    private readonly Equations _equations;
    private readonly CPrinter _printer;
    private readonly Dictionary<string, string> _fields;

    public CController(Controller controller)
    {
        Identifiers identifiers = new();
        var notation = CFamilyStatements.Gates with { InputPrefix = "inputs->", RegisterPrefix = "state->" };
        _controller = controller;
        _program = ControllerProgram.Of(controller);
        _bitwise = identifiers.For(controller.Name, "controller");
        _equations = new Equations(controller.Logic, notation, identifiers);
        _typed = identifiers.For(controller.Name, "control");
        _printer = new CPrinter(Identifiers.StemOf(controller.Name));
        _fields = _program?.DeclareIn(_printer, "state", "inputs", "outputs", "next", "values", "given") ?? [];
    }

    private bool IsAdapter => _program is not null && BitAdapter.Suffices(_controller, _program);

    public string HeaderFile()
    {
        string guard = $"{_typed.ToUpperInvariant()}_H_INCLUDED";
        CodeText code = new("//");
        Remarks.WriteOpening(code, _controller, _program);
        code.Lines($"#ifndef {guard}", $"#define {guard}");
        code.Blank();
        WriteDeclarations(code);
        code.Line("#endif");
        return code.ToString();
    }

    /// <param name="header">The name of the header file; null to put the declarations here.</param>
    public string SourceFile(string? header)
    {
        CodeText code = new("//");
        Remarks.WriteOpening(code, _controller, _program);
        if (header is null)
        {
            WriteDeclarations(code);
        }
        else
        {
            code.Line($"#include \"{header}\"");
        }

        if (_program is not null)
        {
            WriteInit(
                code,
                _typed,
                _program.State.Select(state => (Field(state.Variable), _printer.Print(state.Initial)))
            );
            WriteRules(code, _program);
        }

        if (IsAdapter)
        {
            WriteAdapter(code, _program!);
        }
        else
        {
            WriteInit(code, _bitwise, _equations.Registers.Select(register => (register.Name, register.Initial)));
            WriteGates(code);
        }

        return code.ToString();
    }

    private static string InitOf(string name) => $"void {name}_init({name}_state *state)";

    private static void WriteStepHeading(CodeText code, string result, string name, string ending)
    {
        code.Open($"{result} {name}_step(");
        code.Lines($"{name}_state *state,", $"const {name}_inputs *inputs,", $"{name}_outputs *outputs){ending}");
        code.Close();
    }

    private static void WriteStruct(CodeText code, string name, IEnumerable<string> fields)
    {
        code.Open("typedef struct {");
        code.Lines(fields.DefaultIfEmpty($"bool {Placeholder};"));
        code.Close($"}} {name};");
        code.Blank();
    }

    private static void WriteInit(CodeText code, string name, IEnumerable<(string Field, string Value)> state)
    {
        code.Blank();
        code.Line(InitOf(name));
        code.Open("{");
        code.Lines(state.DefaultIfEmpty((Placeholder, "false")).Select(item => $"state->{item.Item1} = {item.Item2};"));
        code.Close("}");
        code.Blank();
    }

    private string Field(Signal variable) => _fields[variable.Name];

    private string Declaration(Signal variable) =>
        $"{_printer.TypeOf(variable.Type!)} {Field(variable)};{CFamilyStatements.RangeOf(variable)}";

    private void Bind(IEnumerable<Signal> variables, string prefix)
    {
        foreach (var variable in variables)
        {
            _printer.Bind(variable, prefix + Field(variable));
        }
    }

    private void WriteDeclarations(CodeText code)
    {
        code.Lines("#include <stdbool.h>", "#include <stdint.h>");
        code.Blank();
        if (_program is not null)
        {
            _printer.WriteEnumerations(code);
            WriteStruct(code, $"{_typed}_inputs", _program.InputVariables.Select(Declaration));
            WriteStruct(code, $"{_typed}_outputs", _program.OutputVariables.Select(Declaration));
            WriteStruct(code, $"{_typed}_state", _program.StateVariables.Select(Declaration));
            code.Comment("Call this once, as the design starts.");
            code.Line($"{InitOf(_typed)};");
            code.Blank();
            code.Comment("Call this once in each cycle, with that cycle's inputs.");
            code.Comment("If an input is outside its type, it returns false, and changes neither state nor outputs.");
            WriteStepHeading(code, "bool", _typed, ";");
        }

        Remarks.WriteLegend(code, _controller, [.. _equations.Inputs, .. _equations.Outputs], IsAdapter);
        WriteStruct(code, $"{_bitwise}_inputs", _equations.Inputs.Select(input => $"bool {input.Name};"));
        WriteStruct(code, $"{_bitwise}_outputs", _equations.Outputs.Select(output => $"bool {output.Name};"));
        if (IsAdapter)
        {
            code.Line($"typedef {_typed}_state {_bitwise}_state;");
            code.Blank();
        }
        else
        {
            WriteStruct(code, $"{_bitwise}_state", _equations.Registers.Select(register => $"bool {register.Name};"));
        }

        code.Line($"{InitOf(_bitwise)};");
        WriteStepHeading(code, "void", _bitwise, ";");
        code.Blank();
    }

    private void WriteRules(CodeText code, ControllerProgram program)
    {
        Bind(program.InputVariables, "inputs->");
        Bind(program.OutputVariables, "outputs->");
        Bind(program.StateVariables, "state->");
        WriteStepHeading(code, "bool", _typed, "");
        code.Open("{");
        code.Line("(void)state, (void)inputs; // Some controllers read only one of them.");

        CFamilyStatements statements = new(code, _printer, "const ");
        statements.CheckInputs(program, _ => "return false;");
        foreach (var output in program.Outputs)
        {
            statements.Assign($"outputs->{Field(output.Target)}", output);
        }

        if (program.State.Count > 0)
        {
            code.Blank();
            code.Comment("Follow the design's registers, and the observers of its properties.");
            code.Line($"{_typed}_state next;");
            foreach (var update in program.Updates)
            {
                statements.Assign($"next.{Field(update.Target)}", update);
            }

            code.Line("*state = next;");
        }

        code.Line("return true;");
        code.Close("}");
    }

    private void WriteAdapter(CodeText code, ControllerProgram program)
    {
        code.Blank();
        code.Comment("The interface of format 1. The legend for its bits is at its declarations.");
        code.Line(InitOf(_bitwise));
        code.Open("{");
        code.Line($"{_typed}_init(state);");
        code.Close("}");
        code.Blank();

        BitAdapter adapter = new(_controller, program);
        BitAdapter.Bind(_printer, _equations.Inputs, "inputs->");
        Bind(program.OutputVariables, "given.");
        WriteStepHeading(code, "void", _bitwise, "");
        code.Open("{");
        code.Lines($"{_typed}_inputs values = {{0}};", $"{_typed}_outputs given = {{0}};", "(void)inputs;");
        CFamilyStatements statements = new(code, _printer, "const ");
        foreach (var input in program.Inputs)
        {
            statements.Assign($"values.{Field(input.Variable)}", adapter.ValueOf(input));
        }

        code.Line($"{_typed}_step(state, &values, &given);");
        foreach (var (pin, name) in _equations.Outputs)
        {
            statements.Assign($"outputs->{name}", adapter.BitOf(pin));
        }

        code.Close("}");
    }

    /// <summary>All equations are evaluated first, and only then are the registers updated.</summary>
    private void WriteGates(CodeText code)
    {
        WriteStepHeading(code, "void", _bitwise, "");
        code.Open("{");
        code.Line("(void)state, (void)inputs, (void)outputs;");
        code.Lines(_equations.Lines.Select(line => $"const bool {line.Name} = {line.Value};"));
        code.Lines(_equations.Outputs.Select(output => $"outputs->{output.Name} = {output.Name};"));
        code.Lines(_equations.Registers.Select(register => $"state->{register.Name} = {register.Next};"));
        code.Close("}");
    }
}
