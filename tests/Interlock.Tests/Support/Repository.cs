namespace Interlock.Tests.Support;

internal static class Repository
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static string File(string path) => Path.Combine(Root, path);

    private static string FindRoot(string folder) =>
        System.IO.File.Exists(Path.Combine(folder, "Interlock.slnx"))
            ? folder
            : FindRoot(Directory.GetParent(folder)!.FullName);
}
