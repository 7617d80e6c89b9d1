using Interlock.Core;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages;
using Interlock.Languages.Smv;
using Interlock.Languages.Vhdl;
using Interlock.Output.Controllers.Printing;
using Interlock.Output.Files;
using Interlock.Output.Supervisors;

namespace Interlock;

/// <summary>
/// Writes the supervisor of a model of events, in the language that a file's extension names. VHDL and SMV are read
/// back first, and proved to agree with the closed loop.
/// </summary>
internal static class SupervisorSaving
{
    /// <summary>Gives the paths of the files that it has written.</summary>
    /// <exception cref="InputException">The supervisor has no code in that language, or a file cannot be
    /// written.</exception>
    public static List<string> Write(string path, EventSupervisor supervisor, Budget budget)
    {
        OutputGuard.WithoutInputs.Allow(path);
        var files = DeepStack.Run(() => FilesFor(path, supervisor, budget));
        foreach (var (file, text) in files)
        {
            AtomicFile.WriteText(file, output => output.Write(text));
        }

        return files.ConvertAll(file => file.Path);
    }

    /// <summary>Reads generated text, which has no mistake unless Interlock has one.</summary>
    internal static CircuitModel ReadBack(string fileName, string text, Budget budget)
    {
        ReadRequest request = new([new SourceText(fileName, text)]);
        DiagnosticBag diagnostics = new();
        CircuitModel? Read() =>
            fileName.EndsWith(".smv", StringComparison.Ordinal)
                ? new SmvReader(request, diagnostics, budget).Read()
                : VhdlReader.Read(request, diagnostics, budget);

        CircuitModel? model = null;
        diagnostics.Attempt(() => model = Read());
        if (model is null || diagnostics.HasErrors)
        {
            var error = diagnostics.Items.First(item => item.Severity == Severity.Error);
            throw new EvidenceException($"the supervisor's code cannot be read: {error.Location}: {error.Message}");
        }

        return model;
    }

    private static List<(string Path, string Text)> FilesFor(string path, EventSupervisor supervisor, Budget budget)
    {
        string Header(string commentMark)
        {
            CodeText header = new(commentMark);
            CodeHeader.Write(header, supervisor.Origin);
            return header.ToString();
        }

        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".cif":
                return [(path, Header("//") + supervisor.ClosedLoop.Text)];
            case ".smv":
                SmvSupervisedModel loop = new(new SupervisorProgram(supervisor));
                loop.Program.RequireSmallIntegers();
                string smv = Header("--") + loop.Write();
                SmvReadBack.Check(loop, ReadBack("supervised.smv", smv, budget), budget);
                return [(path, smv)];
            case ".vhd" or ".vhdl":
                var entity = VhdlSupervisor.Write(ProgramOf(supervisor, budget));
                string vhdl = Header("--") + entity.Text;
                new VhdlReadBack(entity, ReadBack("supervisor.vhd", vhdl, budget)).Check(budget);
                return [(path, vhdl)];
            case ".c":
                return CFiles(path, Header("//"), ProgramOf(supervisor, budget));
            case ".cs":
                return [(path, Header("//") + CSharpSupervisor.Write(ProgramOf(supervisor, budget)))];
            default:
                const string Hint = "let its name end in one of .cif, .smv, .vhd, .vhdl, .c, .cs";
                throw new InputException(
                    DiagnosticCode.BadCall,
                    null,
                    $"a supervisor cannot be written to '{path}'",
                    Hint
                );
        }
    }

    private static List<(string Path, string Text)> CFiles(string path, string header, SupervisorProgram program)
    {
        var (declarations, definitions) = CSupervisor.Write(program);
        if (CHeaderFile.PathFor(path) is not { } headerPath)
        {
            return [(path, $"{header}{declarations}\n{definitions}")];
        }

        string inclusion = $"#include \"{Path.GetFileName(headerPath)}\"\n";
        return [(path, $"{header}{inclusion}\n{definitions}"), (headerPath, header + declarations)];
    }

    /// <summary>The supervisor as a program, if it has all that a program needs.</summary>
    private static SupervisorProgram ProgramOf(EventSupervisor supervisor, Budget budget)
    {
        if (!supervisor.IsImplementable)
        {
            var failing = supervisor.Results.FirstOrDefault(result =>
                result.Kind == "implementation" && result.Verdict != Verdict.Holds
            );
            throw new InputException(
                DiagnosticCode.NotImplementable,
                null,
                $"the supervisor cannot be written as code, since {failing?.Name ?? "what code needs"} was not proved",
                failing is null ? "synthesise it with ForCode" : "that result has a counterexample"
            );
        }

        EventOutcomes.RequireSingle(supervisor, budget);
        SupervisorProgram program = new(supervisor);
        program.RequireSmallIntegers();
        return program;
    }
}
