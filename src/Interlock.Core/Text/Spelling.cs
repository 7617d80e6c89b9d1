namespace Interlock.Core.Text;

/// <summary>Finds the name that a user most likely meant.</summary>
internal static class Spelling
{
    /// <summary>More would catch worse slips in long names, and suggest names that were never meant.</summary>
    private const int MostEdits = 3;

    /// <summary>A short name is allowed fewer edits, or every other short name would be close to it.</summary>
    private const int CharactersPerEdit = 3;

    /// <summary>A "did you mean" hint, or null when no candidate is close.</summary>
    public static string? Suggest(string written, IEnumerable<string> candidates)
    {
        string? best = null;
        int bestDistance = Math.Min(MostEdits, (written.Length + 1) / CharactersPerEdit) + 1;
        foreach (string candidate in candidates)
        {
            if (candidate != written && Math.Abs(candidate.Length - written.Length) < bestDistance)
            {
                int distance = Distance(written.ToUpperInvariant(), candidate.ToUpperInvariant());
                if (distance < bestDistance)
                {
                    best = candidate;
                    bestDistance = distance;
                }
            }
        }

        return best is null ? null : $"did you mean '{best}'?";
    }

    /// <summary>Edit distance in which swapping two neighbours is one edit.</summary>
    private static int Distance(string a, string b)
    {
        // Row i has the distances from the first i characters of a to each prefix of b. Three rows are kept.
        int[] older = new int[b.Length + 1];
        int[] previous = new int[b.Length + 1];
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int[] spare = older;
            older = previous;
            previous = row;
            row = spare;
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int byInsertionOrDeletion = Math.Min(row[j - 1], previous[j]) + 1;
                int bySubstitution = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                row[j] = Math.Min(byInsertionOrDeletion, bySubstitution);

                bool isSwap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (isSwap)
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }
        }

        return row[b.Length];
    }
}
