namespace Interlock.Tests.Engines.Reference;

/// <summary>A multi-action, which is empty for an internal step. With no target, the process ends after it.</summary>
internal sealed record ProcessStep(string[] Actions, RandomProcess? Target);

/// <summary>
/// A finite process, written in mCRL2 and in µCRL with the fewest brackets, and with its steps by the textbook's rules.
/// </summary>
/// <param name="Mcrl2">Its text in mCRL2.</param>
/// <param name="Mucrl">Its text in µCRL.</param>
/// <param name="Steps">Its first steps: in mCRL2 if the argument is true, and else in µCRL.</param>
internal sealed record RandomProcess(Phrase Mcrl2, Phrase Mucrl, Func<bool, List<ProcessStep>> Steps)
{
    /// <summary>The names of the actions, which are keywords of other languages.</summary>
    public static readonly string[] Names = ["do", "nil", "next"];

    private static readonly Precedence ChoiceLevel = new(Mcrl2: 1, Mucrl: 1);
    private static readonly Precedence ParallelLevel = new(Mcrl2: 2, Mucrl: 3);
    private static readonly Precedence ConditionalLevel = new(Mcrl2: 4, Mucrl: 2);
    private static readonly Precedence SequenceLevel = new(Mcrl2: 5, Mucrl: 4);

    public static RandomProcess Delta { get; } = Leaf("delta", []);

    public static RandomProcess Make(Dice dice, int depth)
    {
        if (depth == 0)
        {
            string name = dice.Pick([.. Names, .. Names, "tau", "delta"]);
            string[] actions = name == "tau" ? [] : [name];
            return name == "delta" ? Delta : Leaf(name, [new ProcessStep(actions, Target: null)]);
        }

        var left = Make(dice, depth - 1);
        var right = Make(dice, dice.Below(depth));
        return dice.Below(7) switch
        {
            0 or 1 => Choice(left, right),
            2 or 3 => Sequence(left, right),
            4 => Parallel(left, right),
            5 => Conditional(isTrue: dice.OneIn(2), left, right),
            _ => Sum(left),
        };
    }

    public static RandomProcess Sequence(RandomProcess first, RandomProcess then)
    {
        ProcessStep Continue(ProcessStep step) =>
            step with
            {
                Target = step.Target is null ? then : Sequence(step.Target, then),
            };

        return Infix(first, ".", then, SequenceLevel, isMcrl2 => first.Steps(isMcrl2).ConvertAll(Continue));
    }

    /// <summary>Its runs as a tree. It must never end, so put <see cref="Delta"/> after it.</summary>
    public RandomLts ToLts(bool isMcrl2)
    {
        List<RandomProcess> states = [this];
        List<(int, string, int)> edges = [];
        for (int state = 0; state < states.Count; state++)
        {
            foreach (var (actions, target) in states[state].Steps(isMcrl2))
            {
                edges.Add((state, actions.Length == 0 ? "tau" : string.Join('|', actions), states.Count));
                states.Add(target!);
            }
        }

        return new RandomLts(states.Count, edges);
    }

    private static RandomProcess Leaf(string text, List<ProcessStep> steps) =>
        new(new Phrase(text), new Phrase(text), _ => steps);

    private static RandomProcess Infix(
        RandomProcess left,
        string symbol,
        RandomProcess right,
        Precedence precedence,
        Func<bool, List<ProcessStep>> steps
    ) =>
        new(
            Phrase.Infix(left.Mcrl2, symbol, right.Mcrl2, precedence.Mcrl2, groupsRight: true),
            Phrase.Infix(left.Mucrl, symbol, right.Mucrl, precedence.Mucrl, groupsRight: true),
            steps
        );

    private static RandomProcess Choice(RandomProcess left, RandomProcess right) =>
        Infix(left, "+", right, ChoiceLevel, isMcrl2 => [.. left.Steps(isMcrl2), .. right.Steps(isMcrl2)]);

    /// <summary>A sum over a variable that the body does not use. In mCRL2 the body ends at the next choice.</summary>
    private static RandomProcess Sum(RandomProcess body) =>
        new(
            Phrase.Binder("sum b: Bool .", body.Mcrl2, ParallelLevel.Mcrl2),
            new Phrase($"sum(b: Bool, {body.Mucrl.Text})"),
            body.Steps
        );

    private static RandomProcess Conditional(bool isTrue, RandomProcess then, RandomProcess otherwise)
    {
        string mcrl2Condition = isTrue ? "!false" : "(1 > 2)";
        string mcrl2Head = $"{mcrl2Condition} -> {then.Mcrl2.AtLeast(ConditionalLevel.Mcrl2).Text} <>";
        string mucrlSymbol = isTrue ? "<| T |>" : "<| F |>";
        return new RandomProcess(
            Phrase.Binder(mcrl2Head, otherwise.Mcrl2, ConditionalLevel.Mcrl2),
            Phrase.Infix(then.Mucrl, mucrlSymbol, otherwise.Mucrl, ConditionalLevel.Mucrl, groupsRight: true),
            isTrue ? then.Steps : otherwise.Steps
        );
    }

    private static RandomProcess Parallel(RandomProcess left, RandomProcess right) =>
        Infix(left, "||", right, ParallelLevel, isMcrl2 => ParallelSteps(left, right, isMcrl2));

    private static List<ProcessStep> ParallelSteps(RandomProcess left, RandomProcess right, bool isMcrl2)
    {
        var leftSteps = left.Steps(isMcrl2);
        var rightSteps = right.Steps(isMcrl2);
        List<ProcessStep> steps =
        [
            .. leftSteps.Select(step => step with { Target = Remainder(step.Target, right) }),
            .. rightSteps.Select(step => step with { Target = Remainder(left, step.Target) }),
        ];

        // With no communication declared, only mCRL2 takes two steps at once.
        if (isMcrl2)
        {
            steps.AddRange(
                from first in leftSteps
                from second in rightSteps
                select new ProcessStep([.. first.Actions, .. second.Actions], Remainder(first.Target, second.Target))
            );
        }

        return steps;
    }

    /// <summary>What is left of a parallel composition, of which either side may have ended.</summary>
    private static RandomProcess? Remainder(RandomProcess? left, RandomProcess? right) =>
        left is null || right is null ? left ?? right : Parallel(left, right);

    /// <summary>How tightly an operator binds in each language.</summary>
    private readonly record struct Precedence(int Mcrl2, int Mucrl);
}
