using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Links the statements of one process by their flow of control. Which of them are steps follows Spin, so that the states are the same.</summary>
internal sealed class FlowBuilder(ProgramBinder binder, ProcessType type)
{
    private readonly List<FlowNode> _labelled = [];
    private readonly List<(FlowNode Jump, Token Label)> _gotos = [];

    public void Build(BlockScope scope)
    {
        FlowContext context = new(scope);
        var body = type.Syntax.Body;
        int leading = body.TakeWhile(statement => statement is Syntax.Declare or ExclusiveUse).Count();
        foreach (var statement in body[..leading])
        {
            binder.Diagnostics.Attempt(() => Declare(statement, context, isLeading: true));
        }

        var statements = Sequence(body[leading..], context);
        FlowNode end = new(context, type.Syntax.End, "-end-") { Command = new Exit() };
        end.Statement = binder.Program.AddStatement(type, end.Command, end.Place, end.Text, null);
        var start = Then(statements, new Fragment(end, end)).First;
        _gotos.ForEach(jump => binder.Diagnostics.Attempt(() => Link(jump.Jump, jump.Label)));
        new LocationBuilder(binder, type).Build(start, _labelled);
    }

    private static Fragment Then(Fragment? first, Fragment second)
    {
        first?.Last.Next = second.First;
        return new Fragment(first?.First ?? second.First, second.Last);
    }

    private static List<Statement> Unwrapped(Statement statement) =>
        statement is Block { Kind: BlockKind.Plain } block ? block.Body : [statement];

    /// <summary>In an option, Spin drops a skip that follows a skip or a printf, unless it is the last statement.</summary>
    private static List<Statement> Pruned(List<Statement> statements)
    {
        static bool IsSkip(Statement statement) => statement is Condition { Expression: Number { Value: 1 } };
        bool IsRedundant(int i) =>
            i > 0
            && i < statements.Count - 1
            && IsSkip(statements[i])
            && (IsSkip(statements[i - 1]) || statements[i - 1] is Print);
        return [.. statements.Where((_, i) => !IsRedundant(i))];
    }

    private Fragment Step(Command? command, Statement statement, FlowContext context, string? text = null)
    {
        FlowNode node = new(context, statement.Place, text ?? statement.Text) { Command = command };
        node.Statement = binder.Program.AddStatement(type, command, node.Place, node.Text, context.Call);
        return new Fragment(node, node);
    }

    private Fragment? Sequence(List<Statement> statements, FlowContext context)
    {
        Fragment? whole = null;
        foreach (var statement in statements)
        {
            binder.Budget.ThrowIfSpent();
            binder.Diagnostics.Attempt(() => whole = Build(statement, context) is { } part ? Then(whole, part) : whole);
        }

        return whole;
    }

    private Fragment Body(List<Statement> statements, FlowContext context) =>
        Sequence(statements, context) ?? Step(Guard.Nothing, statements[0], context, "skip");

    private Fragment Scoped(List<Statement> statements, FlowContext context, bool isInline = false) =>
        Body(statements, context with { Scope = context.Scope.Inner(), Labels = new(context.Labels, isInline) });

    private Fragment? Build(Statement statement, FlowContext context)
    {
        InputException.ThrowIfTooDeep(statement.Place);
        switch (statement)
        {
            case Syntax.Declare or ExclusiveUse:
                return Declare(statement, context, isLeading: false);
            case Labelled labelled:
                return Label(labelled, context);
            case OptionsStatement choice:
                return Options(choice, context);
            case Block block:
                return Enclose(block, context);
            case Unless unless:
                return Guarded(unless, context);
            case For or Select:
                var (own, steps) = new LoopDesugaring(binder, context.Scope).Expand(statement);
                return Body(steps, context with { Scope = own, Labels = new(context.Labels, isBody: false) });
            case Goto jump:
                var step = Step(null, jump, context);
                _gotos.Add((step.First, jump.Label));
                return step;
            case Break:
                var leave = Step(null, statement, context);
                leave.First.Destination = context.LoopExit
                    ?? throw new InputException(
                        DiagnosticCode.Misplaced,
                        statement.Place,
                        "this 'break' is in no loop"
                    );
                return leave;
            default:
                return Step(new CommandBinder(binder, context.Scope).Bind(statement), statement, context);
        }
    }

    /// <summary>A declaration at the start of a process takes effect when the process starts. A later one is a step.</summary>
    private Fragment? Declare(Statement statement, FlowContext context, bool isLeading)
    {
        if (statement is not Declare { Declaration: var declaration })
        {
            ((ExclusiveUse)statement).Channels.ForEach(channel =>
                new TermBinder(binder, context.Scope).Channel(channel)
            );
            return null;
        }

        Fragment? steps = null;
        foreach (var declarator in declaration.Names)
        {
            var (variable, initializers) = binder.Declarer.Declare(declaration, declarator, context.Scope);
            var element = (variable.Type as ArrayType)?.Element ?? variable.Type;
            bool isAtStart = isLeading || element is StructType || declarator.Channel is not null;
            type.Memory.Initializers.AddRange(isAtStart ? initializers : []);
            if (!isLeading && declarator.Channel is null)
            {
                List<Store> stores =
                    isAtStart ? []
                    : initializers.Count > 0 ? initializers
                    :
                    [
                        new Store(
                            new Load(variable, variable.Offset, [], (Scalar)element),
                            new Constant(0),
                            variable.Type.Bytes / element.Bytes
                        ),
                    ];
                steps = Then(steps, Step(new Initialize(stores), statement, context));
            }
        }

        return steps;
    }

    private Fragment Label(Labelled labelled, FlowContext context)
    {
        var (label, inner) = (labelled.Label, Body([labelled.Statement], context));

        // A jump is no place to be, so a label that is looked at gets a step of its own.
        if (
            inner.First.IsJump
            && (FlowNode.RoleOf(label.Text) != LocationRoles.None || binder.WatchedLabels.Contains(label.Text))
        )
        {
            inner = Then(Step(Guard.Nothing, labelled, context, "skip"), inner);
        }

        inner.First.Labels.Add(label);
        _labelled.Add(inner.First);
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

    private Fragment Options(OptionsStatement choice, FlowContext context)
    {
        FlowNode head = new(context, choice.Place, "") { Options = [] },
            exit = new(context, choice.Place, "");
        List<FlowNode> elses = [];
        foreach (var option in choice.Options)
        {
            var body = Body(Pruned(option), choice.Repeats ? context with { LoopExit = exit } : context);
            body.Last.Next = choice.Repeats ? head : exit;
            (body.First.Command is ElseGuard ? elses : head.Options).Add(body.First);
        }

        head.Options.AddRange(elses);
        return elses.Count > 1
            ? throw new InputException(
                DiagnosticCode.Misplaced,
                elses[1].Place,
                "this is a second 'else' among the same options"
            )
            : new Fragment(head, exit);
    }

    private Fragment Enclose(Block block, FlowContext context)
    {
        FlowNode head = new(context, block.Place, block.Text) { Options = [] };
        var inside = block.Kind switch
        {
            BlockKind.Inline => context with { Call = new InlineCall(block.Place, block.Call, context.Call) },
            BlockKind.Atomic when context.DeterministicStep is null => context with { IsInAtomic = true },
            BlockKind.Deterministic when context.DeterministicStep is null => context with
            {
                DeterministicStep = head,
                Escapes = [],
            },
            _ => context,
        };
        var body = Scoped(block.Body, inside, isInline: block.Kind == BlockKind.Inline);
        body.Last.EndsAtomic |= block.Kind == BlockKind.Atomic && !context.IsInAtomic;
        head.Options.Add(body.First);
        return new Fragment(head, body.Last);
    }

    private Fragment Guarded(Unless unless, FlowContext context)
    {
        FlowNode escapes = new(context, unless.Place, "") { Options = [] },
            exit = new(context, unless.Place, "");
        var main = Scoped(Unwrapped(unless.Main), context with { Escapes = [.. context.Escapes, escapes] });
        var escape = Scoped(Unwrapped(unless.Escape), context);
        escapes.Options.Add(escape.First);
        main.Last.Next = escape.Last.Next = exit;
        return new Fragment(main.First, exit);
    }

    private void Link(FlowNode jump, Token label)
    {
        var target = jump.Context.Labels.Find(label, jump)
            ?? throw new InputException(
                DiagnosticCode.UnknownName,
                label.Place,
                $"there is no label '{label.Text}' in '{type.Name}'",
                Spelling.Suggest(label.Text, _labelled.SelectMany(node => node.Labels).Select(own => own.Text))
            );
        jump.Destination =
            target.Context.DeterministicStep is null
            || target.Context.DeterministicStep == jump.Context.DeterministicStep
                ? target
                : throw new InputException(DiagnosticCode.Misplaced, jump.Place, "this jumps into a d_step");
    }

    /// <summary>Some statements: where they are entered, and the one node from which control goes on.</summary>
    private sealed record Fragment(FlowNode First, FlowNode Last);
}
