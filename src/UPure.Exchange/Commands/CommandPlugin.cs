using UPure.Sdk;

namespace UPure.Exchange;

/// <summary>A command in one role. It puts into the folder what that role's context holds, and nothing else.</summary>
internal abstract class CommandPlugin(Command command, string kind) : ICheckOptions
{
    protected Command Command => command;

    public virtual void Check(OptionCheck check) => command.Check(check);

    protected ArrayFolder Open(StepContext context) => new(command, kind, context);
}
