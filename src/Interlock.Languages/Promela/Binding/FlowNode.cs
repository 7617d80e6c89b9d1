using System.Runtime.CompilerServices;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Binding;

/// <summary>A node of a process's control-flow graph: a command, a choice among options, or else a jump.</summary>
internal sealed class FlowNode(FlowContext context, SourceSpan place, string text)
{
    public FlowContext Context => context;

    /// <summary>Rises in the order in which the nodes of a process are made.</summary>
    public int Order { get; } = context.NextOrder();

    public SourceSpan Place => place;

    public string Text => text;

    public Command? Command { get; init; }

    /// <summary>The first statements of its options. A block is a choice with one option.</summary>
    public List<FlowNode>? Options { get; init; }

    /// <summary>The command or the jump as it is written.</summary>
    public SourceStatement? Statement { get; set; }

    public bool IsJump => Command is null && Options is null;

    /// <summary>The statement that follows it in the text.</summary>
    public FlowNode? Next { get; set; }

    /// <summary>Where a <c>goto</c> or a <c>break</c> leads instead.</summary>
    public FlowNode? Destination { get; set; }

    /// <summary>It is the last statement of an outermost <c>atomic</c>.</summary>
    public bool EndsAtomic { get; set; }

    public List<Token> Labels { get; } = [];

    public LocationRoles Roles => Labels.Aggregate(LocationRoles.None, (roles, label) => roles | RoleOf(label.Text));

    public static LocationRoles RoleOf(string label) =>
        label switch
        {
            _ when label.StartsWith("end", StringComparison.Ordinal) => LocationRoles.End,
            _ when label.StartsWith("progress", StringComparison.Ordinal) => LocationRoles.Progress,
            _ when label.StartsWith("accept", StringComparison.Ordinal) => LocationRoles.Accept,
            _ => LocationRoles.None,
        };
}

/// <summary>What surrounds a statement.</summary>
internal sealed record FlowContext(BlockScope Scope)
{
    /// <summary>It is boxed, so that all the contexts that <c>with</c> derives from one share the count.</summary>
    private readonly StrongBox<int> _nodesMade = new();

    public bool IsInAtomic { get; init; }

    /// <summary>The <c>d_step</c> that it is in.</summary>
    public FlowNode? DeterministicStep { get; init; }

    /// <summary>For each <c>unless</c> around it, outermost first, a choice whose one option is the escape.</summary>
    public IReadOnlyList<FlowNode> Escapes { get; init; } = [];

    /// <summary>Where a <c>break</c> leads.</summary>
    public FlowNode? LoopExit { get; init; }

    public LabelScope Labels { get; init; } = new(null, isBody: true);

    /// <summary>The innermost call of an inline that it is in.</summary>
    public InlineCall? Call { get; init; }

    public int NextOrder() => ++_nodesMade.Value;
}
