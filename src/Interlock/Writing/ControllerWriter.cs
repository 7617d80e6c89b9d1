using Interlock.Core;
using Interlock.Output.Controllers;
using Interlock.Output.Files;

namespace Interlock;

/// <summary>
/// Saves controllers and schedules. The text of a VHDL or SMV file is first read back by the front end and checked, so
/// that what is proved is what is written. Each method gives the paths of the files that it has written.
/// </summary>
/// <param name="guard">Refuses paths that must not be written.</param>
/// <param name="budget">
/// Limits the checks. If it is spent, there is a <see cref="LimitException"/>, and no file.
/// </param>
internal sealed class ControllerWriter(OutputGuard guard, Budget budget)
{
    public List<string> Save(Schedule schedule, string path) =>
        DeepStack.Run(() =>
        {
            if (ScheduleFiles.IsCode(path, schedule))
            {
                var controller = schedule.Logic!.Value;
                controller.Origin = schedule.Origin;
                return Write(controller, path);
            }

            ScheduleFiles.WriteTable(guard.Allow(path), schedule);
            return [path];
        });

    public List<string> Save(Controller controller, string path) => DeepStack.Run(() => Write(controller, path));

    private static void WriteText(string path, string text) => AtomicFile.WriteText(path, output => output.Write(text));

    private List<string> Write(Controller controller, string path)
    {
        guard.Allow(path);
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".vhd" or ".vhdl":
                var file = VhdlController.Write(controller);
                new VhdlControllerCheck(new ReadBack(controller, budget)).Check(file);
                WriteText(path, file.Text);
                return [path];
            case ".smv":
                return WriteSmv(controller, path);
            default:
                return ControllerFiles.Write(path, controller);
        }
    }

    /// <summary>NuSMV takes no module twice, so a host with its own design gets the modules in a second file.</summary>
    private List<string> WriteSmv(Controller controller, string path)
    {
        string modulesPath = guard.Allow(Path.ChangeExtension(path, ".modules.smv"));
        var code = SmvController.Of(controller);
        if (new SmvControllerCheck(new ReadBack(controller, budget), code).CheckedClosedLoop() is not { } closedLoop)
        {
            WriteText(path, code.Modules);
            return [path];
        }

        WriteText(path, closedLoop);
        WriteText(modulesPath, code.Modules);
        return [path, modulesPath];
    }
}
