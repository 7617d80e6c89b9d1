namespace Interlock.Tests.Cluster;

/// <summary>A Promela model of any size, for tests that need a search to take a while.</summary>
internal static class Counters
{
    /// <summary>It has N * N * 8 states, with five transitions from each.</summary>
    public const string Text = """
        short a, b; byte c;
        active proctype A() { do :: a = (a + 1) % N :: a = (a + 17) % N od }
        active proctype B() { do :: b = (b + 1) % N :: b = (b + 17) % N od }
        active proctype C() { do :: c = (c + 1) % 8 od }
        """;

    /// <summary>The number of states for a value of N, as a JSON report writes it.</summary>
    public static string States(int size) => $"{size * size * 8}";
}
