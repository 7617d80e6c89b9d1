namespace Interlock.Tests.Languages.Promela;

/// <summary>A small random Promela program with a finite state space, in the part of the language on which Spin's verifier can be trusted.</summary>
internal sealed class RandomProgram
{
    private readonly Dice _dice;
    private readonly bool _hasAssertions;
    private readonly bool _hasPriorities;
    private readonly bool _isLoose;
    private readonly int[] _capacities;
    private readonly int _processes;
    private readonly List<string> _labels = [];
    private int _names;

    /// <summary>Makes a program. One that is loosely coupled mostly keeps to its own variables and channel ends, which gives reduction something to do.</summary>
    public RandomProgram(Dice dice, bool hasAssertions, bool isLoose = false)
    {
        (_dice, _hasAssertions, _isLoose, _hasPriorities, _processes) = (
            dice,
            hasAssertions,
            isLoose,
            !isLoose && dice.OneIn(10),
            dice.Between(2, 3)
        );
        _capacities =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => dice.OneIn(isLoose ? 5 : 2) && !_hasPriorities ? 0 : dice.Between(1, 2)),
        ];
        bool isStarted = dice.OneIn(3);
        Text = $$"""
            mtype = { ping, pong };
            typedef Pair { bit flag; byte cell[2] };
            byte g, h = 1; Pair pair;
            {{string.Concat(_capacities.Select((capacity, i) => $"chan c{i} = [{capacity}] of {{ mtype, byte }}; "))}}
            inline bump(v) { v = (v + 1) % 3 }
            {{string.Join('\n', Enumerable.Range(0, _processes).Select(i => Process(i, isStarted)))}}
            {{(isStarted ? Starter() : "")}}

            """;
    }

    public string Text { get; }

    public string Formula(int depth, bool mayCountSteps) =>
        depth == 0
            ? $"({_dice.Pick("g == 0", "g == 1", "h == 1", "g < h", "pair.flag", "len(c0) > 0", "P0@top", "P1@top")})"
            : _dice.Below(9) switch
            {
                0 or 1 => $"([] {Formula(depth - 1, mayCountSteps)})",
                2 or 3 => $"(<> {Formula(depth - 1, mayCountSteps)})",
                4 => $"({(mayCountSteps && _dice.OneIn(2) ? "X" : "!")} {Formula(depth - 1, mayCountSteps)})",
                _ =>
                    $"({Formula(_dice.Below(depth), mayCountSteps)} {_dice.Pick("U", "V", "->", "&&", "||", "U")} {Formula(depth - 1, mayCountSteps)})",
            };

    private string Starter()
    {
        string runs = string.Join(
            "; ",
            Enumerable.Range(0, _processes).Select(i => $"run P{i}(c{i}, c{(i + 1) % _processes})")
        );
        return _dice.OneIn(2)
            ? $"init {{ atomic {{ {runs} }} }}"
            : $"init {{ {runs}; {(_dice.OneIn(2) ? "_nr_pr == 1; g = 2" : "skip")} }}";
    }

    private string Process(int index, bool isStarted)
    {
        _labels.Clear();
        _labels.Add("top");
        Context context = new(index, isStarted, Depth: 2);
        string header = isStarted ? $"proctype P{index}(chan from, to)" : $"active proctype P{index}()";
        string extras =
            _hasPriorities && !isStarted ? $" priority {_dice.Between(1, 3)}"
            : _dice.OneIn(12) ? " provided (g != 2)"
            : "";
        string body = _dice.OneIn(2)
            ? $"{(_dice.OneIn(2) ? "end: " : "")}do {Options(context with { InLoop = true })} od"
            : $"{Plain(context)}; {Sequence(context, 3)}";
        return $"{header}{extras} {{\n  byte x, y = {_dice.Below(2)};\ntop: {body}\n}}";
    }

    private string Variable() =>
        _dice.OneIn(_isLoose ? 8 : 2) ? _dice.Pick("g", "g", "h", "pair.cell[x % 2]") : _dice.Pick("x", "y");

    private string Value() =>
        _dice.Below(6) switch
        {
            0 or 1 => $"{_dice.Below(3)}",
            2 => $"({Variable()} + 1) % 3",
            3 => $"({Variable()} > 0 -> 2 : {Variable()})",
            _ => Variable(),
        };

    private string Channel(Context context, bool toSend) =>
        _dice.OneIn(_isLoose ? 12 : 2) ? $"c{_dice.Below(_processes)}"
        : context.IsStarted ? (toSend ? "to" : "from")
        : $"c{(context.Process + (toSend ? 1 : 0)) % _processes}";

    private string? Buffered() => _dice.Below(_processes) is var index && _capacities[index] > 0 ? $"c{index}" : null;

    private string Condition() =>
        _dice.Below(_isLoose ? 30 : 10) switch
        {
            0 when Buffered() is { } channel => $"{_dice.Pick("empty", "nempty", "full", "nfull")}({channel})",
            1 when Buffered() is { } channel =>
                $"{channel}{_dice.Pick("?", "??")}[{_dice.Pick("ping", "pong")}, {_dice.Pick("x", "1")}]",
            2 when !_hasPriorities => "timeout",
            3 => $"({Variable()} == 0 {_dice.Pick("&&", "||")} {Variable()} < 2)",
            _ => $"{Variable()} {_dice.Pick("==", "!=", "<=", "!=")} {Value()}",
        };

    private string Transfer(Context context) =>
        _dice.Below(12) switch
        {
            0 when Buffered() is { } channel => $"{channel}!!{_dice.Pick("ping", "pong")}, {Value()}",
            1 when Buffered() is { } channel => $"{channel}??{_dice.Pick("pong, x", "<ping, y>", "_, eval(y)")}",
            < 7 => $"{Channel(context, toSend: true)}!{_dice.Pick("ping", "ping", "pong")}({Value()})",
            _ =>
                $"{Channel(context, toSend: false)}?{_dice.Pick("ping", "_", "_")}, {(_dice.OneIn(4) ? _dice.Pick("1", "eval(x)") : Variable())}",
        };

    /// <summary>A statement that can always be done.</summary>
    private string Plain(Context context) =>
        _dice.Below(12) switch
        {
            0 => "skip",
            1 when _hasAssertions => $"assert({Variable()} != 2 || {Variable()} != {_dice.Between(1, 2)})",
            2 when !_isLoose => "pair.flag = !pair.flag",
            3 => $"bump({Variable()})",
            4 when _hasPriorities && !context.IsIndivisible => $"_priority = {_dice.Between(1, 3)}",
            _ => $"{Variable()} = {Value()}",
        };

    private string Guard(Context context) =>
        _dice.Below(5) switch
        {
            0 => Plain(context),
            1 or 2 => Condition(),
            _ => Transfer(context),
        };

    private string Options(Context context)
    {
        string Option(string guard) =>
            $":: {guard}{(_dice.OneIn(4) ? "" : " -> " + Sequence(context with { Depth = context.Depth - 1 }, 2))}{Jump(context)} ";
        string First() =>
            _dice.OneIn(5) && context.Depth > 0
                ? Compound(context with { Depth = context.Depth - 1, IsGuard = true })
                : Guard(context);
        return string.Concat(Enumerable.Range(0, _dice.Between(1, 3)).Select(_ => Option(First())))
            + (_dice.OneIn(4) && !context.IsGuard ? Option("else") : "");
    }

    // Spin cannot search an atomic sequence that never ends, so jumps lead only out of one.
    private string Jump(Context context) =>
        _dice.Below(8) switch
        {
            0 or 1 when context.InLoop => "; break",
            2 => $"; goto {_dice.Pick(_labels)}",
            _ => "",
        };

    private string Sequence(Context context, int longest) =>
        string.Join(
            "; ",
            Enumerable.Range(0, _dice.Between(1, longest)).Select(_ => Statement(context with { IsGuard = false }))
        );

    private string Statement(Context context)
    {
        string statement =
            context.Depth > 0 && _dice.OneIn(2) ? Compound(context with { Depth = context.Depth - 1 })
            : _dice.OneIn(2) ? Plain(context)
            : Guard(context);
        if (
            context.IsIndivisible
            || context.IsGuarded
            || statement.StartsWith("d_step", StringComparison.Ordinal)
            || !_dice.OneIn(6)
        )
        {
            return statement;
        }

        _labels.Add($"{_dice.Pick("end", "progress", "at")}{_names++}");
        return $"{_labels[^1]}: {statement}";
    }

    private string Compound(Context context) =>
        _dice.Below(9) switch
        {
            0 or 1 or 2 =>
                $"atomic {{ {(context.IsGuard || _dice.OneIn(2) ? Guard(context) + "; " : "")}{Sequence(context with { IsIndivisible = true }, 2)}{Jump(context)} }}",
            3 =>
                $"d_step {{ {Condition().Replace("timeout", "true", StringComparison.Ordinal)}; if :: {Variable()} == 1 -> {Variable()} = 2 :: {Variable()} < 2 :: else fi; {Variable()} = {Value()} }}",
            4 when !context.IsGuard && !context.IsIndivisible =>
                $"do {Options(context with { InLoop = true })} :: {Condition()} -> break od",
            5 when !context.IsGuard && !_hasPriorities =>
                $"{{ {Plain(context)}; {Sequence(context with { IsGuarded = true }, 2)} }} unless {{ {Condition()}; {Plain(context)} }}",
            6 when !context.IsGuard => _dice.Pick(
                "select(x : 0 .. 2)",
                "select(y : x .. 2)",
                "for (x : 0 .. 1) { y = (y + x) % 3 }",
                $"byte z{_names++} = x"
            ),
            _ => $"if {Options(context)} fi",
        };

    private sealed record Context(
        int Process,
        bool IsStarted,
        int Depth,
        bool InLoop = false,
        bool IsIndivisible = false,
        bool IsGuard = false,
        bool IsGuarded = false
    );
}
