package dev.lintel.settings;

import org.eclipse.microprofile.config.spi.Converter;

/** Reads a count whose zero turns something off. Any other number must be above zero. */
public final class ZeroOrMore implements Converter<Integer> {
    private static final long serialVersionUID = 1L;

    @Override
    public Integer convert(String text) {
        int number = Integer.parseInt(text.strip());
        if (number < 0) {
            throw new IllegalArgumentException();
        }
        return number;
    }
}
