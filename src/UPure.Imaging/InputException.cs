namespace UPure.Imaging;

/// <summary>
/// A fault in what the user gave. The message is shown as it is, with no stack trace, so it names the file or option,
/// the cause and the remedy.
/// </summary>
/// <param name="message">What is wrong, where, and how to mend it.</param>
/// <param name="cause">The lower-level fault, if any.</param>
public class InputException(string message, Exception? cause = null) : Exception(message, cause);
