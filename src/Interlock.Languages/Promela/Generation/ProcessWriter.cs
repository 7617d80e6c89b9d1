using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Writes a proctype as a class: a field for each local variable, a constructor that takes the parameters, and the
/// method <c>RunAsync</c>, whose body the <see cref="ProcessBodyWriter"/> writes.
/// </summary>
internal sealed class ProcessWriter(GenerationContext context, ProcessType type)
{
    /// <summary>Whether the class takes its pid as an argument.</summary>
    public static bool NeedsPid(ProcessType type) =>
        type.Reads.Any(term => term is OperatorTerm { Op: PromelaOperator.Pid });

    public List<string> WriteClass()
    {
        var run = Block("public override async Task RunAsync()", new ProcessBodyWriter(context, type).Write());

        List<Parameter> runtimeParameters = [new("Scheduler", "scheduler"), new("Shared", "shared")];
        if (NeedsPid(type))
        {
            runtimeParameters.Add(new Parameter("byte", "pid"));
        }

        var constructor = WriteConstructor(runtimeParameters);
        var fields = WriteFields(runtimeParameters);
        string source = EscapeXml(FileAndLine(type.Syntax.Name.Place));
        return
        [
            DocComment($"The proctype at {source}."),
            .. Block($"internal sealed class {context.Names[type]} : Process", Paragraphs(fields, constructor, run)),
        ];
    }

    private static string EscapeXml(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal).Replace("<", "&lt;", StringComparison.Ordinal);

    private List<string> WriteFields(List<Parameter> runtimeParameters) =>
        [
            .. runtimeParameters.Select(parameter => $"private readonly {parameter.Type} {parameter.Name};"),
            .. type.Memory.Variables.Select(local => context.Types.Declare("private", local, local.Type, local.Place)),
        ];

    private List<string> WriteConstructor(List<Parameter> runtimeParameters)
    {
        List<Parameter> parameters = [.. runtimeParameters, .. type.Parameters.Select(ToParameter)];
        string signature = CommaSeparated(parameters.Select(parameter => $"{parameter.Type} {parameter.Name}"));
        List<string> body = [.. parameters.Select(parameter => $"this.{parameter.Target} = {parameter.Name};")];
        foreach (var initializer in type.Memory.Initializers)
        {
            body.Add(new StatementWriter(context, initializer.Target.Variable.Place).WriteAssignment(initializer));
        }

        return Block($"public {context.Names[type]}({signature}) : base(scheduler, {Literal(type.Name)})", body);
    }

    /// <summary>A structure is passed as its scalars. Their paths are no identifiers, so they are numbered.</summary>
    private Parameter ToParameter(Load parameter, int position)
    {
        var target = new ExpressionWriter(context, parameter.Variable.Place).WritePath(parameter);
        string name = parameter.Variable.Type is Scalar ? target.Text : $"{ExpressionWriter.MessageName}{position}";
        return new Parameter(target.ChannelType ?? context.Types.TypeOf(parameter.Type), name) { Target = target.Text };
    }

    /// <summary>A parameter of the constructor.</summary>
    private sealed record Parameter(string Type, string Name)
    {
        /// <summary>The field, or the part of one, in which it is stored.</summary>
        public string Target { get; init; } = Name;
    }
}
