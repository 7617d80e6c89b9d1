using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.CodeText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>Writes a proctype as a class. Steps that cannot block are plain statements, and run on with no pause, which is one of the orders that the model allows.</summary>
internal sealed class ProcessWriter(PromelaProgram program, Topology topology, Declarations names, ProcessType type)
{
    public const string Received = "message";

    private readonly FlowShape _shape = new(type.Locations[0]);
    private readonly HashSet<Location> _inAtomic =
    [
        .. type.Transitions.Where(step => step.IsAtomic).Select(step => step.Target),
    ];
    private readonly HashSet<Location> _afterMeeting =
    [
        .. type
            .Transitions.Where(step => step.Command is Send && program.MayMeet(step.Command))
            .Select(step => step.Target),
    ];
    private readonly HashSet<Location> _jumpedTo = [];

    /// <summary>Whether any process keeps control across a pause. If so, a sender must not run on after a rendezvous, as it might be inside another's atomic sequence.</summary>
    private bool HasAtomicPauses { get; } =
        topology
            .Controller.SelectMany(own => own.Locations)
            .Any(at =>
                at.Transitions.Exists(step => step.IsAtomic && (Waits(step.Target) || step.Target.Order <= at.Order))
            );

    public static bool NeedsPid(ProcessType type) => type.Reads.Any(term => term is Operation { Op: TermOperator.Pid });

    public IEnumerable<string> Class()
    {
        // The first pass finds the labels that are needed.
        _ = Structure(type.Locations[0], null, default).ToList();
        var parameters = type
            .Parameters.Select(
                (own, index) =>
                    (Target: own, Value: new ExpressionWriter(names, own.Variable.Place).Path(own), Name: index)
            )
            .Select(own =>
                (
                    own.Target,
                    own.Value,
                    Name: own.Target.Variable.Type is Scalar ? own.Value.Text : $"{Received}{own.Name}"
                )
            )
            .ToList();
        List<(string Type, string Name)> context =
        [
            ("Scheduler", "scheduler"),
            ("Shared", "shared"),
            .. NeedsPid(type) ? [("byte", "pid")] : (List<(string, string)>)[],
        ];
        string signature = string.Join(
            ", ",
            context
                .Concat(
                    parameters.Select(own => (Type: own.Value.ChannelType ?? names.TypeOf(own.Target.Type), own.Name))
                )
                .Select(own => $"{own.Type} {own.Name}")
        );
        return Block(
            $"/// <summary>The proctype at {Where(type.Syntax.Name.Place).Replace("&", "&amp;", StringComparison.Ordinal).Replace("<", "&lt;", StringComparison.Ordinal)}.</summary>\ninternal sealed class {names[type]} : Process",
            Paragraphs(
                context
                    .Select(own => $"private readonly {own.Type} {own.Name};")
                    .Concat(
                        type.Memory.Variables.Select(own => names.Declaration("private", own, own.Type, own.Place))
                    ),
                Block(
                    $"public {names[type]}({signature}) : base(scheduler, {Literal(type.Name)})",
                    [
                        .. context.Select(own => $"this.{own.Name} = {own.Name};"),
                        .. parameters.Select(own => $"this.{own.Value.Text} = {own.Name};"),
                        .. type.Memory.Initializers.Select(store =>
                            Writer(store.Target.Variable.Place).Assignment(store)
                        ),
                    ]
                ),
                Block("public override async Task RunAsync()", Structure(type.Locations[0], null, default))
            )
        );
    }

    private static bool IsPlainTest(Location at) =>
        at.Transitions is [{ Command: Guard test, Rank: 0 } first, { Command: ElseGuard, Rank: 0 } second]
        && first.Group == second.Group
        && !test.Reads.Any(term => term is Operation { Op: TermOperator.Timeout });

    private static bool IsPlainStep(Location at) =>
        at.Transitions is [var only] && !StatementWriter.MayBlock(only.Command);

    private static bool Waits(Location at) => !at.IsInDeterministicStep && !IsPlainStep(at) && !IsPlainTest(at);

    private static bool EndsInJump(List<string> lines) =>
        lines is [.., var last]
        && (last is "continue;" or "break;" or "return;" || last.StartsWith("goto ", StringComparison.Ordinal));

    private static string LabelOf(Location at) => $"line_{at.Place.Location.Line}_{at.Number}";

    private StatementWriter Writer(SourceSpan place) => new(program, topology, names, place);

    /// <summary>A location, the loop that it heads, and all that it dominates.</summary>
    /// <param name="at">The location.</param>
    /// <param name="follow">Where control goes when it leaves these lines at their end.</param>
    /// <param name="loop">The loop around them.</param>
    private List<string> Structure(Location at, Location? follow, Loop loop)
    {
        InputException.ThrowIfTooDeep(at.Place);
        List<string> After(List<Location> later, Location? then, Loop within) =>
            [.. later.SelectMany((own, index) => Structure(own, later.ElementAtOrDefault(index + 1) ?? then, within))];
        var (joins, exits, isLoop) = (_shape.Joins[at].ToList(), _shape.Exits[at].ToList(), _shape.Loops.Contains(at));
        var (end, inner) = isLoop ? (at, new Loop(at, exits.FirstOrDefault() ?? follow)) : (follow, loop);
        List<string> body = [.. Steps(at, joins.FirstOrDefault() ?? end, inner), .. After(joins, end, inner)];
        return
        [
            .. _jumpedTo.Contains(at) ? [$"{LabelOf(at)}:{(isLoop || body.Count > 0 ? "" : " ;")}"] : (string[])[],
            .. isLoop ? [.. Block("while (true)", body), .. After(exits, follow, loop)] : body,
        ];
    }

    private List<string> Steps(Location at, Location? follow, Loop loop)
    {
        string modifiers =
            ((at.Roles & LocationRoles.End) != 0 && Waits(at) ? ".AtEnd()" : "")
            + (_inAtomic.Contains(at) ? ".Atomically()" : "");
        bool pauses =
            !at.IsInDeterministicStep
            && (at == type.Locations[0] || _shape.IsReturnedTo(at) || (HasAtomicPauses && _afterMeeting.Contains(at)));
        List<string> pause = pauses && !Waits(at) ? [$"await Yield(){modifiers};"] : [];
        List<string> Branch(LocationEdge step, Loop within) =>
            step.Command is Exit
                ? follow is null && within.Head is null && at.IsFinal
                    ? []
                    : ["return;"]
                : [.. Writer(step.Place).Effects(step.Command), .. Jump(at, step.Target, follow, within)];
        if (IsPlainStep(at))
        {
            return [.. pause, .. Branch(at.Transitions[0], loop)];
        }

        if (IsPlainTest(at))
        {
            var (then, otherwise, test) = (
                Branch(at.Transitions[0], loop),
                Branch(at.Transitions[1], loop),
                ((Guard)at.Transitions[0].Command).Condition
            );
            IEnumerable<string> If(Term condition, List<string> lines) =>
                Block($"if ({Writer(at.Transitions[0].Place).Condition(condition)})", lines);
            return then.Count == 0 || otherwise is ["break;"]
                ?
                [
                    .. pause,
                    .. If(
                        test is Constant known
                            ? new Constant(known.Value == 0 ? 1 : 0)
                            : new Operation(TermOperator.Not, test),
                        otherwise
                    ),
                    .. then,
                ]
                : [.. pause, .. If(test, then), .. otherwise.Count == 0 ? [] : Block("else", otherwise)];
        }

        var options = at.Transitions.ConvertAll(step =>
            Writer(step.Place).Alternative(step.Command)
            + (
                step is { Rank: 0, Group: 0 } || at.Transitions.Count == 1 || at.IsInDeterministicStep
                    ? ""
                    : $".Ranked({step.Rank}, {step.Group})"
            )
        );
        string opening = at.IsInDeterministicStep ? $"Now({Literal(Where(at.Place))}, " : "await Choose(";
        if (options is [var only])
        {
            return
            [
                $"{(modifiers.Length == 0 && !at.IsInDeterministicStep ? $"await {only}" : $"{opening}{only}){(at.IsInDeterministicStep ? "" : modifiers)}")}; // {Where(at.Transitions[0].Place)}",
                .. Branch(at.Transitions[0], loop),
            ];
        }

        return
        [
            $"switch ({opening.TrimEnd()}",
            .. Indented(
                options.Select(
                    (option, index) =>
                        $"{option}{(index + 1 < options.Count ? "," : $"){(at.IsInDeterministicStep ? "" : modifiers)})")} // {Where(at.Transitions[index].Place)}"
                )
            ),
            "{",
            .. Indented(
                at.Transitions.SelectMany(
                    (step, index) =>
                        Branch(step, loop with { Exit = null }) is var lines && EndsInJump(lines)
                            ? [$"case {index}:", .. Indented(lines)]
                            : (string[])[$"case {index}:", .. Indented([.. lines, "break;"])]
                )
            ),
            "}",
        ];
    }

    private List<string> Jump(Location from, Location to, Location? follow, Loop loop)
    {
        if (!_shape.Placed.Contains(to) && !_shape.GoesBack(from, to))
        {
            return Structure(to, follow, loop);
        }

        _jumpedTo.UnionWith(to == follow || to == loop.Head || to == loop.Exit ? [] : [to]);
        return to == follow
            ? []
            :
            [
                to == loop.Head ? "continue;"
                : to == loop.Exit ? "break;"
                : $"goto {LabelOf(to)};",
            ];
    }

    /// <summary>Where <c>continue</c> and <c>break</c> lead.</summary>
    private readonly record struct Loop(Location? Head, Location? Exit);
}
