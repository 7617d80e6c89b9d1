using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// Builds the control-flow graph of one process, which <see cref="LocationBuilder"/> then turns into an automaton.
/// Which statements are steps follows Spin, so that the states are the same.
/// </summary>
internal sealed class FlowBuilder(ProgramBinder binder, ProcessType type)
{
    private readonly List<FlowNode> _labelledNodes = [];
    private readonly List<PendingGoto> _gotos = [];

    public void Build(BlockScope scope)
    {
        FlowContext context = new(scope);
        var body = type.Syntax.Body;
        int leadingDeclarations = body.TakeWhile(statement => statement is DeclarationStatement or ExclusiveUse)
            .Count();
        foreach (var statement in body[..leadingDeclarations])
        {
            binder.Diagnostics.Attempt(() => BuildDeclaration(statement, context, isLeading: true));
        }

        var statements = BuildSequence(body[leadingDeclarations..], context);
        FlowNode end = new(context, type.Syntax.End, "-end-") { Command = new Exit() };
        end.Statement = binder.Program.AddStatement(type, end.Command, end.Place, end.Text, call: null);
        var start = Concatenate(statements, new Fragment(end, end)).First;
        foreach (var (jump, label) in _gotos)
        {
            binder.Diagnostics.Attempt(() => ResolveGoto(jump, label));
        }

        new LocationBuilder(binder, type).Build(start, _labelledNodes);
    }

    private static Fragment Concatenate(Fragment? first, Fragment second)
    {
        if (first is null)
        {
            return second;
        }

        first.Last.Next = second.First;
        return new Fragment(first.First, second.Last);
    }

    private static List<Statement> WithoutBraces(Statement statement) =>
        statement is Block { Kind: BlockKind.Plain } block ? block.Body : [statement];

    private static bool IsSkip(Statement statement) =>
        statement is ConditionStatement { Expression: NumberExpression { Value: 1 } };

    /// <summary>In an option, Spin drops a skip after a skip or a printf, unless it is the last statement.</summary>
    private static List<Statement> WithoutRedundantSkips(List<Statement> statements)
    {
        List<Statement> kept = [];
        for (int i = 0; i < statements.Count; i++)
        {
            bool followsSkipOrPrint = i > 0 && (IsSkip(statements[i - 1]) || statements[i - 1] is Print);
            bool isRedundant = IsSkip(statements[i]) && followsSkipOrPrint && i < statements.Count - 1;
            if (!isRedundant)
            {
                kept.Add(statements[i]);
            }
        }

        return kept;
    }

    /// <summary>The assignment that sets all of a scalar, or of an array of scalars, to 0.</summary>
    private static Store Zeroing(PromelaVariable variable)
    {
        var element = (Scalar)variable.Type.ElementOrSelf;
        Load first = new(variable, variable.Offset, [], element);
        return new Store(first, new Constant(0), Count: variable.Type.Bytes / element.Bytes);
    }

    /// <summary>The context of the statements in a block. Only the outermost d_step counts.</summary>
    private static FlowContext ContextInside(Block block, FlowNode head, FlowContext context)
    {
        bool isInDStep = context.DeterministicStep is not null;
        switch (block.Kind)
        {
            case BlockKind.Inline:
                return context with { Call = new InlineCall(block.Place, block.Call, context.Call) };
            case BlockKind.Atomic when !isInDStep:
                return context with { IsInAtomic = true };
            case BlockKind.Deterministic when !isInDStep:
                // No escape can interrupt a d_step.
                return context with { DeterministicStep = head, Escapes = [] };
            default:
                return context;
        }
    }

    /// <summary>One node for a simple statement. With no command it is a jump.</summary>
    private Fragment NewStep(Command? command, Statement statement, FlowContext context, string? text = null)
    {
        FlowNode node = new(context, statement.Place, text ?? statement.Text) { Command = command };
        node.Statement = binder.Program.AddStatement(type, command, node.Place, node.Text, context.Call);
        return new Fragment(node, node);
    }

    private Fragment NewSkip(Statement statement, FlowContext context) =>
        NewStep(Guard.Skip, statement, context, "skip");

    /// <summary>Null if none of the statements is a step. An error in one does not stop the others.</summary>
    private Fragment? BuildSequence(List<Statement> statements, FlowContext context)
    {
        Fragment? whole = null;
        foreach (var statement in statements)
        {
            binder.Budget.ThrowIfSpent();
            Fragment? part = null;
            binder.Diagnostics.Attempt(() => part = BuildStatement(statement, context));
            if (part is not null)
            {
                whole = Concatenate(whole, part);
            }
        }

        return whole;
    }

    /// <summary>A sequence that must have a node, and so gets a skip if it has none.</summary>
    private Fragment BuildBody(List<Statement> statements, FlowContext context) =>
        BuildSequence(statements, context) ?? NewSkip(statements[0], context);

    private Fragment BuildInNewScope(List<Statement> statements, FlowContext context, bool isInline = false)
    {
        var inner = context with { Scope = context.Scope.Inner(), Labels = new(context.Labels, isBody: isInline) };
        return BuildBody(statements, inner);
    }

    private Fragment? BuildStatement(Statement statement, FlowContext context)
    {
        InputException.ThrowIfTooDeep(statement.Place);
        return statement switch
        {
            DeclarationStatement or ExclusiveUse => BuildDeclaration(statement, context, isLeading: false),
            Labelled labelled => BuildLabelled(labelled, context),
            OptionsStatement options => BuildOptions(options, context),
            Block block => BuildBlock(block, context),
            Unless unless => BuildUnless(unless, context),
            For or Select => BuildDesugaredLoop(statement, context),
            Goto jump => BuildGoto(jump, context),
            Break => BuildBreak(statement, context),
            _ => NewStep(new CommandBinder(binder, context.Scope).Bind(statement), statement, context),
        };
    }

    /// <summary>
    /// A declaration at the start of a process takes effect when the process starts, and a later one is a step.
    /// Channels and structures always get their first values at the start.
    /// </summary>
    private Fragment? BuildDeclaration(Statement statement, FlowContext context, bool isLeading)
    {
        if (statement is not DeclarationStatement { Declaration: var declaration })
        {
            CheckExclusiveUse((ExclusiveUse)statement, context);
            return null;
        }

        Fragment? steps = null;
        foreach (var declarator in declaration.Declarators)
        {
            var (variable, initializers) = binder.Allocator.DeclareVariable(declaration, declarator, context.Scope);
            if (isLeading || declarator.Channel is not null)
            {
                type.Memory.Initializers.AddRange(initializers);
                continue;
            }

            List<Store> stores = [];
            if (variable.Type.ElementOrSelf is StructType)
            {
                type.Memory.Initializers.AddRange(initializers);
            }
            else
            {
                stores = initializers.Count > 0 ? initializers : [Zeroing(variable)];
            }

            steps = Concatenate(steps, NewStep(new Initialize(stores), statement, context));
        }

        return steps;
    }

    /// <summary><c>xr</c> and <c>xs</c> have no effect, but they must name channels.</summary>
    private void CheckExclusiveUse(ExclusiveUse statement, FlowContext context)
    {
        TermBinder terms = new(binder, context.Scope);
        foreach (var channel in statement.Channels)
        {
            terms.BindChannel(channel);
        }
    }

    private Fragment BuildLabelled(Labelled labelled, FlowContext context)
    {
        var label = labelled.Label;
        var inner = BuildBody([labelled.Statement], context);

        // A process never rests at a jump, so a label that a property can see gets a step of its own.
        bool isObservable =
            FlowNode.RoleOf(label.Text) != LocationRoles.None || binder.ReferencedLabels.Contains(label.Text);
        if (inner.First.IsJump && isObservable)
        {
            inner = Concatenate(NewSkip(labelled, context), inner);
        }

        inner.First.Labels.Add(label);
        _labelledNodes.Add(inner.First);
        if (!context.Labels.TryAdd(label.Text, inner.First))
        {
            binder.Diagnostics.Error(
                DiagnosticCode.DuplicateName,
                label.Place,
                $"the label '{label.Text}' is used twice"
            );
        }

        return inner;
    }

    private Fragment BuildOptions(OptionsStatement choice, FlowContext context)
    {
        FlowNode head = new(context, choice.Place, "") { Options = [] };
        FlowNode exit = new(context, choice.Place, "");
        var inside = choice.IsLoop ? context with { LoopExit = exit } : context;
        List<FlowNode> elses = [];
        foreach (var option in choice.Options)
        {
            var body = BuildBody(WithoutRedundantSkips(option), inside);
            body.Last.Next = choice.IsLoop ? head : exit;
            if (body.First.Command is ElseGuard)
            {
                elses.Add(body.First);
            }
            else
            {
                head.Options.Add(body.First);
            }
        }

        // The 'else' comes last, since it is taken only if nothing before it was.
        head.Options.AddRange(elses);
        if (elses.Count > 1)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                elses[1].Place,
                "this is a second 'else' among the same options"
            );
        }

        return new Fragment(head, exit);
    }

    private Fragment BuildBlock(Block block, FlowContext context)
    {
        FlowNode head = new(context, block.Place, block.Text) { Options = [] };
        var inside = ContextInside(block, head, context);
        var body = BuildInNewScope(block.Body, inside, isInline: block.Kind == BlockKind.Inline);
        body.Last.EndsAtomic |= block.Kind == BlockKind.Atomic && !context.IsInAtomic;
        head.Options.Add(body.First);
        return new Fragment(head, body.Last);
    }

    private Fragment BuildUnless(Unless unless, FlowContext context)
    {
        FlowNode escapeHead = new(context, unless.Place, "") { Options = [] };
        FlowNode exit = new(context, unless.Place, "");
        var guarded = context with { Escapes = [.. context.Escapes, escapeHead] };
        var main = BuildInNewScope(WithoutBraces(unless.Main), guarded);
        var escape = BuildInNewScope(WithoutBraces(unless.Escape), context);
        escapeHead.Options.Add(escape.First);
        main.Last.Next = exit;
        escape.Last.Next = exit;
        return new Fragment(main.First, exit);
    }

    private Fragment BuildDesugaredLoop(Statement loop, FlowContext context)
    {
        var loopScope = context.Scope.Inner();
        var statements = new LoopDesugaring(binder, loopScope).Expand(loop);
        return BuildBody(statements, context with { Scope = loopScope, Labels = new(context.Labels, isBody: false) });
    }

    private Fragment BuildGoto(Goto jump, FlowContext context)
    {
        var step = NewStep(command: null, jump, context);
        _gotos.Add(new PendingGoto(step.First, jump.Label));
        return step;
    }

    private Fragment BuildBreak(Statement statement, FlowContext context)
    {
        var step = NewStep(command: null, statement, context);
        if (context.LoopExit is null)
        {
            throw new InputException(DiagnosticCode.Misplaced, statement.Place, "this 'break' is in no loop");
        }

        step.First.Destination = context.LoopExit;
        return step;
    }

    private void ResolveGoto(FlowNode jump, Token label)
    {
        var target = jump.Context.Labels.Find(label, jump);
        if (target is null)
        {
            var knownLabels = _labelledNodes.SelectMany(node => node.Labels).Select(known => known.Text);
            throw new InputException(
                DiagnosticCode.UnknownName,
                label.Place,
                $"there is no label '{label.Text}' in '{type.Name}'",
                Spelling.Suggest(label.Text, knownLabels)
            );
        }

        if (target.Context.DeterministicStep is { } dStep && dStep != jump.Context.DeterministicStep)
        {
            throw new InputException(DiagnosticCode.Misplaced, jump.Place, "this jumps into a d_step");
        }

        jump.Destination = target;
    }

    /// <summary>Some statements: where they are entered, and the one node from which control goes on.</summary>
    private sealed record Fragment(FlowNode First, FlowNode Last);

    /// <summary>A <c>goto</c> that waits until all labels are known.</summary>
    private sealed record PendingGoto(FlowNode Jump, Token Label);
}
