namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// A finite process, written in mCRL2 and in µCRL with the fewest brackets, and with its steps by the textbook's rules.
/// A step with no target ends the process. The actions' names are keywords of other languages.
/// </summary>
internal sealed record RandomProcess(
    Phrase Mcrl2,
    Phrase Mucrl,
    Func<bool, List<(string[] Actions, RandomProcess? Target)>> Steps
)
{
    public static readonly string[] Names = ["do", "nil", "next"];

    public static RandomProcess Delta { get; } = Leaf("delta", []);

    public static RandomProcess Make(Dice dice, int depth)
    {
        if (depth == 0)
        {
            string name = dice.Pick([.. Names, .. Names, "tau", "delta"]);
            return name == "delta" ? Delta : Leaf(name, [(name == "tau" ? [] : [name], null)]);
        }

        var left = Make(dice, depth - 1);
        var right = Make(dice, dice.Below(depth));
        return dice.Below(7) switch
        {
            0 or 1 => Infix(left, "+", right, 1, 1, isMcrl2 => [.. left.Steps(isMcrl2), .. right.Steps(isMcrl2)]),
            2 or 3 => Sequence(left, right),
            4 => Parallel(left, right),
            5 => Conditional(dice, left, right),
            _ => new(
                Phrase.Binder("sum b: Bool .", left.Mcrl2, 2),
                new Phrase($"sum(b: Bool, {left.Mucrl.Text})"),
                left.Steps
            ),
        };
    }

    public static RandomProcess Sequence(RandomProcess first, RandomProcess then) =>
        Infix(first, ".", then, 5, 4, isMcrl2 =>
            first
                .Steps(isMcrl2)
                .ConvertAll(step =>
                    (step.Actions, (RandomProcess?)(step.Target is null ? then : Sequence(step.Target, then)))
                )
        );

    /// <summary>Its runs as a tree. It must never end.</summary>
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

    private static RandomProcess Leaf(string text, List<(string[], RandomProcess?)> steps) =>
        new(new Phrase(text), new Phrase(text), _ => steps);

    private static RandomProcess Infix(
        RandomProcess left,
        string symbol,
        RandomProcess right,
        int inMcrl2,
        int inMucrl,
        Func<bool, List<(string[], RandomProcess?)>> steps
    ) =>
        new(
            Phrase.Infix(left.Mcrl2, symbol, right.Mcrl2, inMcrl2, groupsRight: true),
            Phrase.Infix(left.Mucrl, symbol, right.Mucrl, inMucrl, groupsRight: true),
            steps
        );

    private static RandomProcess Conditional(Dice dice, RandomProcess then, RandomProcess otherwise)
    {
        bool isTrue = dice.OneIn(2);
        string head = $"{(isTrue ? "!false" : "(1 > 2)")} -> {then.Mcrl2.AtLeast(4).Text} <>";
        return new RandomProcess(
            Phrase.Binder(head, otherwise.Mcrl2, 4),
            Phrase.Infix(then.Mucrl, isTrue ? "<| T |>" : "<| F |>", otherwise.Mucrl, 2, groupsRight: true),
            isTrue ? then.Steps : otherwise.Steps
        );
    }

    private static RandomProcess? Both(RandomProcess? left, RandomProcess? right) =>
        left is null || right is null ? left ?? right : Parallel(left, right);

    /// <summary>With no communication declared, only mCRL2 takes two steps at once.</summary>
    private static RandomProcess Parallel(RandomProcess left, RandomProcess right) =>
        Infix(left, "||", right, 2, 3, isMcrl2 =>
            [
                .. left.Steps(isMcrl2).Select(step => (step.Actions, Both(step.Target, right))),
                .. right.Steps(isMcrl2).Select(step => (step.Actions, Both(left, step.Target))),
                .. from first in isMcrl2 ? left.Steps(isMcrl2) : []
                from second in right.Steps(isMcrl2)
                select ((string[])[.. first.Actions, .. second.Actions], Both(first.Target, second.Target)),
            ]
        );
}
