namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// The statements that a search has carried out, and the proctypes that it has started. Each thread marks a table of
/// its own, so that recording a statement costs one write and no lock.
/// <para>
/// Partial-order reduction loses nothing of this: an ample set cannot disable a step of another process, and no step
/// is put off for ever, so each statement that can be carried out at all is carried out in the reduced search.
/// </para>
/// </summary>
internal sealed class Coverage(PromelaProgram program)
{
    /// <summary>By the number of the statement.</summary>
    public bool[] Executed { get; } = new bool[program.Statements.Count];

    /// <summary>By the number of the proctype, whether a <c>run</c> has started it.</summary>
    public bool[] Started { get; } = new bool[program.Types.Count];

    public static Coverage Union(PromelaProgram program, IEnumerable<Coverage> parts)
    {
        Coverage whole = new(program);
        foreach (var part in parts)
        {
            Include(whole.Executed, part.Executed);
            Include(whole.Started, part.Started);
        }

        return whole;
    }

    private static void Include(bool[] whole, bool[] part)
    {
        for (int i = 0; i < whole.Length; i++)
        {
            whole[i] |= part[i];
        }
    }
}
