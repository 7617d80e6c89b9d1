namespace Interlock.Core;

internal static class Tune
{
    private static readonly System.Diagnostics.Stopwatch Clock = System.Diagnostics.Stopwatch.StartNew();
    private static readonly int Level = Get("LOG", 0);
    public static int Get(string name, int value) => int.TryParse(Environment.GetEnvironmentVariable("T_" + name), out int v) ? v : value;
    public static void Log(string text, int level = 1) { if (Level >= level) { Console.Error.WriteLine($"[{Clock.Elapsed.TotalSeconds:0.000} #{Environment.CurrentManagedThreadId}] {text}"); } }
}
