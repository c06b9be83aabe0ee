namespace Dnepsa.Native;

/// <summary>
/// Runs an export's body on its handle, and turns an exception into an error code. The arguments travel beside a static
/// lambda, because a closure would be a managed allocation in every call.
/// </summary>
internal static unsafe class Guard
{
    public static int Ask<T>(nint solver, T arguments, Func<Handle, T, int> question)
    {
        try
        {
            return question(Handle.From(solver), arguments);
        }
        catch (Exception error)
        {
            return Status.Of(error);
        }
    }

    public static int Change<T>(nint solver, T arguments, Action<Handle, T> change) =>
        Ask(solver, (arguments, change), static (handle, call) =>
        {
            call.change(handle, call.arguments);
            return Status.Ok;
        });
}
