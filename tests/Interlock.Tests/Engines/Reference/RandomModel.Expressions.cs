namespace Interlock.Tests.Engines.Reference;

// Random expressions over the model's variables, each with its text and its meaning.
internal sealed partial class RandomModel
{
    public static Term<bool> Either(Term<bool> left, Term<bool> right) => Connect(left, "|", right);

    /// <summary>A random condition.</summary>
    /// <param name="depth">How deeply its connectives may be nested.</param>
    /// <param name="steps">It may read the input, and which process runs.</param>
    /// <param name="next">Its comparisons read the next state on their left.</param>
    /// <param name="running">If false, it does not read which process runs after all.</param>
    public Term<bool> Condition(int depth, bool steps = false, bool next = false, bool running = true)
    {
        if (depth > 0 && !_dice.OneIn(3))
        {
            // NuSMV has no "? :" without brackets inside A[p U q], and CTL never speaks of steps.
            return Connective(() => Condition(depth - 1, steps, next, running), mayBeConditional: steps);
        }

        if (steps && Inputs > 1 && _dice.OneIn(3))
        {
            int input = _dice.Below(Inputs);
            return new(new SmvText($"i = {input}", Binding.Comparison), step => step.Input == input);
        }

        if (steps && running && Processes > 1 && _dice.OneIn(4))
        {
            return ChildProcess(_dice.Between(1, Processes - 1));
        }

        var variable = _dice.Pick(Variables);
        var left = next ? ReadNext(variable) : Read(variable);
        var right = _dice.OneIn(4) ? Read(PickOfSameType(variable)) : Constant(variable);
        return Comparison(variable, left, right);
    }

    private static Term<bool> ChildProcess(int process) => new($"p{process}.running", step => step.Process == process);

    private static Term<int> Read(Variable variable) => new(variable.Name, step => step.From[variable.Index]);

    private static Term<int> ReadNext(Variable variable) =>
        new($"next({variable.Name})", step => step.To[variable.Index]);

    private static Term<int[]> AsSet(Term<int> term) => new(term.Written, step => [term.Value(step)]);

    private static Term<bool> Connect(Term<bool> left, string symbol, Term<bool> right)
    {
        bool Evaluate(Step step) =>
            symbol switch
            {
                "|" => left.Value(step) || right.Value(step),
                "&" => left.Value(step) && right.Value(step),
                "->" => !left.Value(step) || right.Value(step),
                "xor" => left.Value(step) != right.Value(step),
                _ => left.Value(step) == right.Value(step),
            };

        return new(SmvText.Binary(left.Written, symbol, right.Written), Evaluate);
    }

    private static bool Compare(int left, string symbol, int right) =>
        symbol switch
        {
            "=" => left == right,
            "!=" => left != right,
            "<" => left < right,
            "<=" => left <= right,
            ">" => left > right,
            _ => left >= right,
        };

    private static int Calculate(int left, string symbol, int right) =>
        symbol switch
        {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            _ => left % right,
        };

    /// <summary>The number after a variable's own, going round from 1 to -1.</summary>
    private static Term<int> CyclicSuccessor(Variable number)
    {
        SmvText written = new($"({number.Name} + 2) mod 3 - 1", Binding.Sum);
        return new(written, step => ((step.From[number.Index] + 2) % 3) - 1);
    }

    private Term<bool> Connective(Func<Term<bool>> newOperand, bool mayBeConditional)
    {
        var first = newOperand();
        var second = _dice.OneIn(3) ? Not(newOperand()) : newOperand();
        if (mayBeConditional && _dice.OneIn(8))
        {
            var third = newOperand();
            var written = SmvText.Conditional(first.Written, second.Written, third.Written);
            return new(written, step => first.Value(step) ? second.Value(step) : third.Value(step));
        }

        return Connect(first, _dice.Pick("|", "|", "&", "&", "xor", "xnor", "->", "<->", "="), second);
    }

    private Term<bool> Not(Term<bool> operand)
    {
        var written = operand.Written.Negated();
        if (_usesMacros)
        {
            written = written with { Text = $"NOT {written.Text[1..]}" };
        }

        return new(written, step => !operand.Value(step));
    }

    /// <summary>A test of two terms that have a variable's type. It need not use the second.</summary>
    private Term<bool> Comparison(Variable variable, Term<int> left, Term<int> right)
    {
        if (variable.Type == Variable.BooleanType && _dice.OneIn(2))
        {
            Term<bool> alone = new(left.Written, step => left.Value(step) == 1);
            return _dice.OneIn(2) ? alone : Not(alone);
        }

        if (_dice.OneIn(6))
        {
            var set = SetOfConstants(variable);
            var membership = SmvText.Binary(left.Written, "in", set.Written);
            return new(membership, step => set.Value(step).Contains(left.Value(step)));
        }

        bool isNumber = variable.Type == Variable.NumberType;
        var first = isNumber ? Arithmetic(left, right) : left;
        string symbol = isNumber ? _dice.Pick("=", "!=", "<", "<=", ">", ">=") : _dice.Pick("=", "!=");
        var written = SmvText.Binary(first.Written, symbol, right.Written);
        if (_usesMacros)
        {
            string operands = $"{first.Bare}, {right.Bare}";
            written = written with { Text = symbol == "=" ? $"IS({operands})" : $"APPLY({symbol}, {operands})" };
        }

        return new(written, step => Compare(first.Value(step), symbol, right.Value(step)));
    }

    /// <summary>Applies any number of operators to a term, and most often none.</summary>
    private Term<int> Arithmetic(Term<int> left, Term<int> right)
    {
        if (!_dice.OneIn(3))
        {
            return left;
        }

        string symbol = _dice.Pick("+", "-", "*", "mod");
        var operand = symbol == "mod" ? new Term<int>("2", _ => 2) : right;
        var written = SmvText.Binary(left.Written, symbol, operand.Written);
        Term<int> result = new(written, step => Calculate(left.Value(step), symbol, operand.Value(step)));
        return Arithmetic(result, right);
    }

    private Variable PickOfSameType(Variable variable) =>
        _dice.Pick(Variables.FindAll(other => other.Type == variable.Type));

    private Term<int> Constant(Variable variable)
    {
        int value = _dice.Pick(variable.Values);
        return new(variable.Spell(value), _ => value);
    }

    private Term<int[]> SetOfConstants(Variable variable)
    {
        var first = Constant(variable);
        var second = Constant(variable);
        return new($"{{{first.Text}, {second.Text}}}", step => [first.Value(step), second.Value(step)]);
    }

    /// <summary>The right side of an assignment to a variable's next value.</summary>
    private Term<int[]> NextValues(Variable variable, int depth)
    {
        if (depth > 0 && !_dice.OneIn(4))
        {
            var condition = Condition(1, steps: true, running: false);
            var then = NextValues(variable, depth - 1);
            var otherwise = NextValues(variable, depth - 1);
            var written = _dice.OneIn(3)
                ? SmvText.Conditional(condition.Written, then.Written, otherwise.Written)
                : new SmvText($"case {condition.Bare} : {then.Bare}; TRUE : {otherwise.Bare}; esac");
            return new(written, step => condition.Value(step) ? then.Value(step) : otherwise.Value(step));
        }

        // Only the next values of earlier variables are read, so no assignment depends on itself.
        var source = PickOfSameType(variable);
        return _dice.Below(6) switch
        {
            0 => SetOfConstants(variable),
            1 => AsSet(Read(source)),
            2 when source.Index < variable.Index => AsSet(ReadNext(source)),
            3 when variable.Type == Variable.BooleanType => new($"!{source.Name}", step =>
                [1 - step.From[source.Index]]
            ),
            3 when variable.Type == Variable.NumberType => AsSet(CyclicSuccessor(source)),
            _ => AsSet(Constant(variable)),
        };
    }
}
