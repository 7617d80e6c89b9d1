namespace Interlock.Core.Text;

/// <summary>Finds the name that a user most likely meant.</summary>
internal static class Spelling
{
    /// <summary>A "did you mean" hint, or null when no candidate is close.</summary>
    public static string? Suggest(string written, IEnumerable<string> candidates)
    {
        string? best = null;
        int bestDistance = Math.Min(3, (written.Length + 1) / 3) + 1;
        foreach (string candidate in candidates)
        {
            if (candidate != written && Math.Abs(candidate.Length - written.Length) < bestDistance)
            {
                int distance = Distance(written.ToUpperInvariant(), candidate.ToUpperInvariant());
                if (distance < bestDistance)
                {
                    (best, bestDistance) = (candidate, distance);
                }
            }
        }

        return best is null ? null : $"did you mean '{best}'?";
    }

    /// <summary>Edit distance in which swapping two neighbours is one edit.</summary>
    private static int Distance(string a, string b)
    {
        int[] older = new int[b.Length + 1],
            previous = new int[b.Length + 1],
            row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            (older, previous, row) = (previous, row, older);
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(
                    Math.Min(row[j - 1], previous[j]) + 1,
                    previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }
        }

        return row[b.Length];
    }
}
