using Interlock.Output.Files;

namespace Interlock.Output.Controllers.Printing;

/// <summary>Finds the place for the header of a generated C file.</summary>
internal static class CHeaderFile
{
    /// <summary>
    /// The same path with the extension <c>.h</c>. It is null if a person's file is there, or if <c>#include</c> could
    /// not name it. The C file must then hold the declarations itself.
    /// </summary>
    public static string? PathFor(string source)
    {
        string path = Path.ChangeExtension(source, ".h");
        bool isPlain = Path.GetFileName(path).All(letter => char.IsLetterOrDigit(letter) || "_-+. ".Contains(letter));
        return isPlain && !OutputGuard.IsWrittenByOthers(path) ? path : null;
    }
}
