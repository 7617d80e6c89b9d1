namespace Interlock.Tests.Languages.Promela;

/// <summary>
/// A small random Promela program with a finite state space, in the part of the language on which Spin's verifier can
/// be trusted. Processes P0, P1 and perhaps P2 form a ring: each mostly receives from the channel with its own number,
/// and sends to the next. All values stay below 3.
/// </summary>
internal sealed class RandomProgram
{
    private const int ChannelCount = 3;

    private readonly Dice _dice;
    private readonly bool _hasAssertions;
    private readonly bool _isLoose;
    private readonly bool _hasPriorities;
    private readonly int _processCount;
    private readonly int[] _capacities;

    /// <summary>The labels so far of the process that is being written.</summary>
    private readonly List<string> _labels = [];
    private int _freshNames;

    /// <summary>
    /// Makes a program. One that is loosely coupled mostly keeps to its own variables and channel ends, which gives
    /// partial-order reduction something to do.
    /// </summary>
    public RandomProgram(Dice dice, bool hasAssertions, bool isLoose = false)
    {
        _dice = dice;
        _hasAssertions = hasAssertions;
        _isLoose = isLoose;
        _hasPriorities = !isLoose && dice.OneIn(10);
        _processCount = dice.Between(2, 3);
        _capacities = [.. Enumerable.Range(0, ChannelCount).Select(_ => ChooseCapacity())];
        Text = WriteProgram();
    }

    public string Text { get; }

    /// <summary>An LTL formula over the program. Only one that may count steps has the operator X.</summary>
    public string Formula(int depth, bool mayCountSteps)
    {
        if (depth == 0)
        {
            string atom = _dice.Pick(
                "g == 0",
                "g == 1",
                "h == 1",
                "g < h",
                "pair.flag",
                "len(c0) > 0",
                "P0@top",
                "P1@top"
            );
            return $"({atom})";
        }

        string prefix = _dice.Below(9) switch
        {
            0 or 1 => "[]",
            2 or 3 => "<>",
            4 => mayCountSteps && _dice.OneIn(2) ? "X" : "!",
            _ => $"{Formula(_dice.Below(depth), mayCountSteps)} {_dice.Pick("U", "V", "->", "&&", "||", "U")}",
        };
        return $"({prefix} {Formula(depth - 1, mayCountSteps)})";
    }

    private int ChooseCapacity()
    {
        bool isRendezvous = _dice.OneIn(_isLoose ? 5 : 2) && !_hasPriorities;
        return isRendezvous ? 0 : _dice.Between(1, 2);
    }

    private string WriteProgram()
    {
        bool isStartedByInit = _dice.OneIn(3);
        var channels = _capacities.Select((capacity, i) => $"chan c{i} = [{capacity}] of {{ mtype, byte }}; ");
        var processes = Enumerable.Range(0, _processCount).Select(i => Process(i, isStartedByInit)).ToList();
        string init = isStartedByInit ? Init() : "";
        return $$"""
            mtype = { ping, pong };
            typedef Pair { bit flag; byte cell[2] };
            byte g, h = 1; Pair pair;
            {{string.Concat(channels)}}
            inline bump(v) { v = (v + 1) % 3 }
            {{string.Join('\n', processes)}}
            {{init}}

            """;
    }

    private string Init()
    {
        string Run(int process) => $"run P{process}(c{process}, c{(process + 1) % _processCount})";
        string runs = string.Join("; ", Enumerable.Range(0, _processCount).Select(Run));
        if (_dice.OneIn(2))
        {
            return $"init {{ atomic {{ {runs} }} }}";
        }

        string ending = _dice.OneIn(2) ? "_nr_pr == 1; g = 2" : "skip";
        return $"init {{ {runs}; {ending} }}";
    }

    private string Process(int index, bool isStartedByInit)
    {
        _labels.Clear();
        _labels.Add("top");
        string header = isStartedByInit ? $"proctype P{index}(chan from, to)" : $"active proctype P{index}()";
        string clause = SchedulingClause(isStartedByInit);
        string body = Body(new Context(index, isStartedByInit, Depth: 2));
        return $"{header}{clause} {{\n  byte x, y = {_dice.Below(2)};\ntop: {body}\n}}";
    }

    private string SchedulingClause(bool isStartedByInit)
    {
        if (_hasPriorities && !isStartedByInit)
        {
            return $" priority {_dice.Between(1, 3)}";
        }

        return _dice.OneIn(12) ? " provided (g != 2)" : "";
    }

    private string Body(Context context)
    {
        if (_dice.OneIn(2))
        {
            string label = _dice.OneIn(2) ? "end: " : "";
            return $"{label}do {Options(context with { IsInLoop = true })} od";
        }

        return $"{NonBlockingStatement(context)}; {Sequence(context, longest: 3)}";
    }

    private string Variable()
    {
        bool isGlobal = _dice.OneIn(_isLoose ? 8 : 2);
        return isGlobal ? _dice.Pick("g", "g", "h", "pair.cell[x % 2]") : _dice.Pick("x", "y");
    }

    private string Value() =>
        _dice.Below(6) switch
        {
            0 or 1 => $"{_dice.Below(3)}",
            2 => $"({Variable()} + 1) % 3",
            3 => $"({Variable()} > 0 -> 2 : {Variable()})",
            _ => Variable(),
        };

    private string Channel(Context context, bool toSend)
    {
        bool leavesRing = _dice.OneIn(_isLoose ? 12 : 2);
        if (leavesRing)
        {
            return $"c{_dice.Below(_processCount)}";
        }

        if (context.IsStartedByInit)
        {
            return toSend ? "to" : "from";
        }

        return toSend ? $"c{(context.Process + 1) % _processCount}" : $"c{context.Process}";
    }

    /// <summary>A random channel; null if it turns out to have no buffer.</summary>
    private string? BufferedChannel()
    {
        int index = _dice.Below(_processCount);
        return _capacities[index] > 0 ? $"c{index}" : null;
    }

    private string Condition() =>
        _dice.Below(_isLoose ? 30 : 10) switch
        {
            0 when BufferedChannel() is { } channel => $"{_dice.Pick("empty", "nempty", "full", "nfull")}({channel})",
            1 when BufferedChannel() is { } channel => Poll(channel),
            2 when !_hasPriorities => "timeout",
            3 => $"({Variable()} == 0 {_dice.Pick("&&", "||")} {Variable()} < 2)",
            _ => $"{Variable()} {_dice.Pick("==", "!=", "<=", "!=")} {Value()}",
        };

    private string Poll(string channel) =>
        $"{channel}{_dice.Pick("?", "??")}[{_dice.Pick("ping", "pong")}, {_dice.Pick("x", "1")}]";

    private string Transfer(Context context) =>
        _dice.Below(12) switch
        {
            0 when BufferedChannel() is { } channel => $"{channel}!!{_dice.Pick("ping", "pong")}, {Value()}",
            1 when BufferedChannel() is { } channel => $"{channel}??{_dice.Pick("pong, x", "<ping, y>", "_, eval(y)")}",
            < 7 => $"{Channel(context, toSend: true)}!{_dice.Pick("ping", "ping", "pong")}({Value()})",
            _ => Receive(context),
        };

    private string Receive(Context context)
    {
        string channel = Channel(context, toSend: false);
        string firstField = _dice.Pick("ping", "_", "_");
        string secondField = _dice.OneIn(4) ? _dice.Pick("1", "eval(x)") : Variable();
        return $"{channel}?{firstField}, {secondField}";
    }

    private string NonBlockingStatement(Context context) =>
        _dice.Below(12) switch
        {
            0 => "skip",
            1 when _hasAssertions => $"assert({Variable()} != 2 || {Variable()} != {_dice.Between(1, 2)})",
            2 when !_isLoose => "pair.flag = !pair.flag",
            3 => $"bump({Variable()})",
            4 when _hasPriorities && !context.IsInAtomic => $"_priority = {_dice.Between(1, 3)}",
            _ => $"{Variable()} = {Value()}",
        };

    private string Guard(Context context) =>
        _dice.Below(5) switch
        {
            0 => NonBlockingStatement(context),
            1 or 2 => Condition(),
            _ => Transfer(context),
        };

    /// <summary>The options of an <c>if</c> or a <c>do</c>.</summary>
    private string Options(Context context)
    {
        string options = "";
        int count = _dice.Between(1, 3);
        for (int i = 0; i < count; i++)
        {
            bool isCompound = _dice.OneIn(5) && context.Depth > 0;
            string guard = isCompound ? Compound(context.Deeper with { IsGuard = true }) : Guard(context);
            options += Option(context, guard);
        }

        if (_dice.OneIn(4) && !context.IsGuard)
        {
            options += Option(context, "else");
        }

        return options;
    }

    private string Option(Context context, string guard)
    {
        string rest = _dice.OneIn(4) ? "" : " -> " + Sequence(context.Deeper, longest: 2);
        return $":: {guard}{rest}{Jump(context)} ";
    }

    // Spin cannot search an atomic sequence that never ends, so jumps lead only out of one.
    private string Jump(Context context) =>
        _dice.Below(8) switch
        {
            0 or 1 when context.IsInLoop => "; break",
            2 => $"; goto {_dice.Pick(_labels)}",
            _ => "",
        };

    private string Sequence(Context context, int longest)
    {
        int length = _dice.Between(1, longest);
        var statements = Enumerable.Range(0, length).Select(_ => Statement(context with { IsGuard = false }));
        return string.Join("; ", statements);
    }

    private string Statement(Context context)
    {
        string statement = UnlabelledStatement(context);
        bool isDStep = statement.StartsWith("d_step", StringComparison.Ordinal);
        bool mayHaveLabel = !context.IsInAtomic && !context.IsInUnless && !isDStep;
        if (!mayHaveLabel || !_dice.OneIn(6))
        {
            return statement;
        }

        string label = FreshName(_dice.Pick("end", "progress", "at"));
        _labels.Add(label);
        return $"{label}: {statement}";
    }

    private string UnlabelledStatement(Context context)
    {
        if (context.Depth > 0 && _dice.OneIn(2))
        {
            return Compound(context.Deeper);
        }

        return _dice.OneIn(2) ? NonBlockingStatement(context) : Guard(context);
    }

    private string Compound(Context context) =>
        _dice.Below(9) switch
        {
            0 or 1 or 2 => Atomic(context),
            3 => DStep(),
            4 when !context.IsGuard && !context.IsInAtomic => Loop(context),
            5 when !context.IsGuard && !_hasPriorities => Unless(context),
            6 when !context.IsGuard => _dice.Pick(
                "select(x : 0 .. 2)",
                "select(y : x .. 2)",
                "for (x : 0 .. 1) { y = (y + x) % 3 }",
                $"byte {FreshName("z")} = x"
            ),
            _ => $"if {Options(context)} fi",
        };

    private string Atomic(Context context)
    {
        string guard = context.IsGuard || _dice.OneIn(2) ? Guard(context) + "; " : "";
        string body = Sequence(context with { IsInAtomic = true }, longest: 2);
        return $"atomic {{ {guard}{body}{Jump(context)} }}";
    }

    private string DStep()
    {
        string guard = Condition().Replace("timeout", "true", StringComparison.Ordinal);
        string choice = $"if :: {Variable()} == 1 -> {Variable()} = 2 :: {Variable()} < 2 :: else fi";
        return $"d_step {{ {guard}; {choice}; {Variable()} = {Value()} }}";
    }

    private string Loop(Context context) =>
        $"do {Options(context with { IsInLoop = true })} :: {Condition()} -> break od";

    private string Unless(Context context)
    {
        string body = $"{NonBlockingStatement(context)}; {Sequence(context with { IsInUnless = true }, longest: 2)}";
        string escape = $"{Condition()}; {NonBlockingStatement(context)}";
        return $"{{ {body} }} unless {{ {escape} }}";
    }

    private string FreshName(string prefix)
    {
        string name = $"{prefix}{_freshNames}";
        _freshNames++;
        return name;
    }

    /// <summary>Where a statement stands, which limits what it may be.</summary>
    /// <param name="Process">The index of its process.</param>
    /// <param name="IsStartedByInit">The process gets its channels as arguments.</param>
    /// <param name="Depth">How many more compound statements may be nested.</param>
    private sealed record Context(int Process, bool IsStartedByInit, int Depth)
    {
        public bool IsInLoop { get; init; }

        public bool IsInAtomic { get; init; }

        public bool IsInUnless { get; init; }

        /// <summary>It is the first statement of an option.</summary>
        public bool IsGuard { get; init; }

        public Context Deeper => this with { Depth = Depth - 1 };
    }
}
