package dev.lintel.standalone.publish;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.hosting.RedirectRules;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.wttp.WttpPaths;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Refusal;
import dev.lintel.standalone.send.Report;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The files of a folder that are to be published, in the order in which they go: a page comes after what it uses.
 *
 * @param skipped what is left out, each as a path and a reason
 */
public record Folder(List<Entry> files, Map<String, String> skipped) {
    /** {@code path} begins with a slash. */
    record Entry(String path, Path file, long size, FileTime modified) {
        /** More than any site takes, however well it compresses. */
        private static final long LARGEST = 256 << 20;

        Bytes read() {
            if (size > LARGEST) {
                throw new Refusal(
                        Text.quote(path) + " is too large for a site: it has " + Report.count(size, "byte") + ".");
            }
            try {
                return Bytes.wrap(Files.readAllBytes(file));
            } catch (IOException e) {
                throw new Refusal("Cannot read " + Text.quote(file.toString()) + ": " + TextFiles.reason(e) + ".");
            }
        }
    }

    private static final Comparator<Entry> ORDER = Comparator.comparingInt(Folder::stage)
            .thenComparing(entry -> -entry.path.chars().filter(c -> c == '/').count())
            .thenComparing(Entry::path);

    /** Reads a folder, which must have a file.
     *
     * @param included patterns for the dot files that are wanted
     * @param keystore is never published
     */
    public static Folder read(Path dir, List<String> included, Optional<Path> keystore) {
        try {
            if (!Files.isDirectory(dir)) {
                throw new Refusal(Refusal.USAGE, Text.quote(dir.toString()) + " is not a folder.");
            }
            Walk walk = new Walk(
                    dir.toRealPath(),
                    included.stream()
                            .map(glob -> dir.getFileSystem().getPathMatcher("glob:" + glob))
                            .toList(),
                    keystore);
            Files.walkFileTree(walk.root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, walk);
            if (walk.files.isEmpty()) {
                throw new Refusal(Refusal.USAGE, Text.quote(dir.toString()) + " has no file to publish.");
            }
            return new Folder(walk.files.stream().sorted(ORDER).toList(), walk.skipped);
        } catch (PatternSyntaxException e) {
            throw new Refusal(
                    Refusal.USAGE,
                    "--include takes a name or a pattern such as '.well-*', not " + Text.quote(e.getPattern()) + ".");
        } catch (IOException e) {
            String file = e instanceof FileSystemException named ? String.valueOf(named.getFile()) : dir.toString();
            throw new Refusal("Cannot read " + Text.quote(file) + ": " + TextFiles.reason(e) + ".");
        }
    }

    /** Changes when a file does. */
    public String stamp() {
        return files.toString();
    }

    /** Whether the folder has something at a path, published or not. */
    Predicate<String> holds() {
        Set<String> paths = files.stream().map(Entry::path).collect(Collectors.toSet());
        return path -> paths.contains(path)
                || skipped.keySet().stream().anyMatch(left -> path.equals(left) || path.startsWith(left + "/"));
    }

    /** The rules of its {@code _redirects}, if it has one. */
    public RedirectRules redirects() {
        return files.stream()
                .filter(entry -> entry.path.equals(RedirectRules.PATH))
                .findFirst()
                .map(entry -> RedirectRules.parse(entry.read()))
                .orElse(RedirectRules.NONE);
    }

    /** Refuses a {@code _redirects} with a line that cannot be kept. */
    public List<RedirectRules.Rule> requireRules() {
        RedirectRules rules = redirects();
        if (!rules.faults().isEmpty()) {
            throw new Refusal(
                    Refusal.USAGE,
                    "_redirects cannot be published, so nothing was sent. "
                            + String.join(" ", rules.faults().stream().limit(10).toList()));
        }
        return rules.rules();
    }

    private static int stage(Entry entry) {
        return switch (MediaTypes.ofFile(entry.path)) {
            case "text/css", "text/javascript" -> 1;
            case "text/html", "application/xhtml+xml" -> entry.path.endsWith("/index.html") ? 3 : 2;
            default -> 0;
        };
    }

    private static final class Walk extends SimpleFileVisitor<Path> {
        private final Path root;
        private final List<PathMatcher> included;
        private final Optional<Path> keystore;
        private final List<Entry> files = new ArrayList<>();
        private final Map<String, String> skipped = new TreeMap<>();

        Walk(Path root, List<PathMatcher> included, Optional<Path> keystore) {
            this.root = root;
            this.included = included;
            this.keystore = keystore;
        }

        @Override
        public FileVisitResult preVisitDirectory(Path dir, BasicFileAttributes attributes) throws IOException {
            return dir.equals(root) || admits(dir) ? FileVisitResult.CONTINUE : FileVisitResult.SKIP_SUBTREE;
        }

        @Override
        public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
            if (!attributes.isRegularFile()) {
                skipped.put(pathOf(file), "is not a file, or is a broken link");
            } else if (admits(file)) {
                if (!WttpPaths.isWritable(pathOf(file)) || pathOf(file).contains("\uFFFD")) {
                    throw new Refusal("The name " + Text.quote(pathOf(file))
                            + " cannot be a URL: it is not UTF-8, is too long, or has a control character.");
                }
                files.add(new Entry(pathOf(file), file, attributes.size(), attributes.lastModifiedTime()));
            }
            return FileVisitResult.CONTINUE;
        }

        @Override
        public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
            if (failure instanceof FileSystemLoopException) {
                skipped.put(pathOf(file), "is a link to a folder above it");
            } else if (isHidden(file)) {
                skipped.put(pathOf(file), "is a dot file");
            } else {
                throw failure;
            }
            return FileVisitResult.CONTINUE;
        }

        /** A link is judged by where it leads as well as by its name. */
        private boolean admits(Path file) throws IOException {
            Path real = file.toRealPath();
            if (isHidden(file)) {
                skipped.put(pathOf(file), "is a dot file (--include takes it in)");
            } else if (!real.startsWith(root) || isHidden(real)) {
                skipped.put(pathOf(file), "is a link to something that is not published");
            } else if (keystore.isPresent() && Files.isSameFile(file, keystore.get())) {
                skipped.put(pathOf(file), "is the keystore");
            }
            return !skipped.containsKey(pathOf(file));
        }

        private boolean isHidden(Path file) {
            Path relative = root.relativize(file);
            return IntStream.range(0, relative.getNameCount())
                    .mapToObj(relative::getName)
                    .anyMatch(name -> name.toString().startsWith(".")
                            && included.stream().noneMatch(pattern -> pattern.matches(name)));
        }

        /** By way of a URI, which has the name's own bytes whatever the locale is. */
        private String pathOf(Path file) {
            String escaped = file.toUri()
                    .getRawPath()
                    .substring(root.toUri().getRawPath().length() - 1);
            return Percent.decodeLeniently(Bytes.utf8(escaped)).text().replaceFirst("/$", "");
        }
    }
}
