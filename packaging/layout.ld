/* The kernel maps code 64 kB at a time, so a function that runs brings its neighbours into memory too. usual.ld has
   taken those that always run. This sorts the others into groups that are used together, the rarest first. A name that
   matches nothing does no harm. A module has two spellings in a symbol: 8satwatch2ui, and satwatch..ui.. in a trait's
   method. */
SECTIONS {
    /* The first pattern that fits decides. These bear the name of something rare, but every run needs some of them. */
    .text.shared : {
        *(.text.*begin_short_backtrace* .text.*7raw_vec* .text.*4core3fmt* .text.*4core3ptr*drop_in_place*)
        *(.text.*ValueEnum* .text.*3app7signals* .text.*run_with_progress*)
        *libc.a:res-close.o(.text) *libc.a:resolv_context.o(.text) *libc.a:strstr*.o(.text) *libc.a:strcspn*.o(.text*)
    }
} INSERT AFTER .text;

SECTIONS {
    .text.apart : {
        /* Help, errors and crashes. */
        *(.text.*clap_complete* .text.*clap_mangen* .text.*4roff* .text.*12clap_builder6output* .text.*anstream*)
        *(.text.*12clap_builder5error* .text.*clap_builder..error..* .text.*eyre*)
        *(.text.*gimli* .text.*addr2line* .text.*rustc_demangle* .text.*backtrace*)
        /* In the static program: the C library's look-ups, locales, formatting, loader, and code for other processors. */
        *libc.a:res*.o(.text) *libc.a:ns*.o(.text) *libc.a:files-*.o(.text) *libc.a:dns-*.o(.text) *libc.a:getaddr*.o(.text)
        *libc.a:gconv*.o(.text) *libc.a:*locale*.o(.text) *libc.a:*printf*.o(.text)
        *libc.a:strto[dfl]*.o(.text) *libc.a:tz*.o(.text) *libc.a:*ftime*.o(.text) *libc.a:wf*.o(.text)
        *libc.a:dl-close.o(.text)
        *libc.a:*-sse2*.o(.text*) *libc.a:*-ssse3.o(.text*) *libc.a:*-sse4*.o(.text*) *libc.a:*-rtm.o(.text*)
        /* TLS. */
        *(.text.*rustls* .text.*webpki* .text.*N4ring* .text.*$ring..* .text.*ring_core_* .text.*untrusted* .text.*openssl_probe*)
        *libring-*.rlib:*(.text .text.*)
        /* Casters and corrections. */
        *(.text.*8satwatch4link5ntrip* .text.*satwatch..link..ntrip..* .text.*8satwatch3cli6mounts* .text.*6base64*)
        *(.text.*8satwatch7session11corrections6intake* .text.*percent_encoding*)
        /* The config file. */
        *(.text.*toml* .text.*6winnow* .text.*satwatch..cli..config..*)
        /* Files, and what is made of them; the subcommands that end soon. */
        *(.text.*8satwatch3cli6report* .text.*8satwatch3cli8simulate* .text.*8satwatch3cli8commands* .text.*8satwatch3cli4send*)
        *(.text.*8satwatch3cli6decode* .text.*8satwatch3cli5check* .text.*8satwatch4disk4reel* .text.*3std7process*)
        *(.text.*8satwatch6export* .text.*satwatch..export..* .text.*miniz_oxide* .text.*3csv* .text.*8csv_core*)
        /* Other sources than a serial port. */
        *libc.a:spawn*.o(.text)
        *(.text.*8satwatch4link4gpsd* .text.*satwatch..link..gpsd..* .text.*8satwatch4link3udp* .text.*satwatch..link..udp..*)
        *(.text.*8satwatch4link7rfc2217* .text.*satwatch..link..rfc2217..* .text.*8satwatch4link6telnet*)
        /* Replay, and RTCM3. */
        *(.text.*8satwatch7session8timeline* .text.*8satwatch8protocol5rtcm3* .text.*8satwatch5model4past6survey*)
        /* The service's clients and metrics. */
        *(.text.*8satwatch5serve6client* .text.*satwatch..serve..client..* .text.*postcard*)
        *(.text.*8satwatch5serve7metrics*)
        /* The simulator. */
        *(.text.*8satwatch3sim* .text.*satwatch..sim..*)
        /* The palette, and commands. */
        *(.text.*nucleo_matcher* .text.*tui_input* .text.*6strsim*)
        *(.text.*8satwatch7control* .text.*satwatch..control..*)
        *(.text.*8satwatch8protocol4plan* .text.*8satwatch8protocol7command* .text.*8satwatch8protocol4args*)
        *(.text.*8satwatch8protocol6common* .text.*8satwatch8protocol6orbits* .text.*8satwatch8protocol8transfer*)
        *(.text.*satwatch..protocol..plan..* .text.*satwatch..protocol..command..* .text.*satwatch..protocol..args..*)
        *(.text.*8satwatch6vendor*8commands* .text.*8satwatch6vendor*7restart* .text.*8satwatch6vendor*5ports*)
        *(.text.*8satwatch6vendor*output* .text.*8satwatch6vendor*7systems* .text.*8satwatch6vendor*8settings*)
        *(.text.*8satwatch6vendor*6orbits* .text.*8satwatch6vendor*9ephemeris* .text.*8satwatch6vendor*load*)
        *(.text.*8satwatch6vendor*storage* .text.*8satwatch6vendor*6logger* .text.*8satwatch6vendor*10parameters*)
        /* The screen, which the service and the other subcommands do without. */
        *(.text.*8satwatch2ui* .text.*satwatch..ui..* .text.*8satwatch3app* .text.*satwatch..app..*)
        *(.text.*ratatui* .text.*kasuari* .text.*crossterm* .text.*unicode_* .text.*compact_str* .text.*3mio*)
    }
} INSERT BEFORE .text;
