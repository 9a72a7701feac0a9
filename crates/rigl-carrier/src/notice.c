/* Stands in for a 32-bit driver that is absent, so that a program does not get another GL in
 * silence. It uses no header and no start-up file, which a 64-bit system lacks for this target. */

long write(int file, const void *bytes, __SIZE_TYPE__ count);

static int refuse(void) {
    static const char message[] =
        "rigl: error: this is a 32-bit program, and rigl's 32-bit driver is not installed, so the "
        "program does not get rigl. `cargo xtask driver32` builds librigl_driver32.so: put it "
        "beside the rigl command.\n";
    static int has_told;
    if (!has_told) {
        has_told = 1;
        write(2, message, sizeof message - 1);
    }
    return 0;
}

/* libglvnd gives these their names, and takes 0 for failure. */
int __glx_Main(void) { // NOLINT(bugprone-reserved-identifier)
    return refuse();
}

int __egl_Main(void) { // NOLINT(bugprone-reserved-identifier)
    return refuse();
}
