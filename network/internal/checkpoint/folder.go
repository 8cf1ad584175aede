package checkpoint

import (
	"errors"
	"fmt"
	"path/filepath"

	"actc/internal/files"
	"actc/messages"
)

// Sound lists the checkpoints that a coordinator can resume from, the newest first, and warns of the others.
func Sound(dir string, warn func(string)) (names []string, err error) {
	var damage []error
	for _, name := range List(dir, "") {
		if err := Read(dir, name, new(messages.Checkpoint)); err != nil {
			damage = append(damage, err)
		} else {
			names = append(names, name)
		}
	}
	switch {
	case len(names) == 0 && len(damage) > 0:
		return nil, fmt.Errorf("%w\nno sound checkpoint is left; start again without --resume", errors.Join(damage...))
	case len(names) == 0:
		warn(fmt.Sprintf("%s holds no checkpoint, so the run starts from the beginning", dir))
	}
	for _, err := range damage {
		warn(err.Error() + "; using another")
	}
	return names, nil
}

// SetAside keeps a fresh run from writing over an unfinished one, as when --resume is forgotten.
func SetAside(dir string, warn func(string)) error {
	names, newest := List(dir, ""), new(messages.Checkpoint)
	if len(names) == 0 || Read(dir, names[0], newest) == nil && newest.Complete {
		return nil
	}
	aside := filepath.Join(dir, "replaced")
	if err := files.MakeDir(aside); err != nil {
		return err
	}
	Prune(aside, "", "", 0)
	for _, name := range names {
		if err := files.Rename(Path(dir, name), Path(aside, name)); err != nil {
			return err
		}
	}
	warn(fmt.Sprintf("%s held an unfinished run, which is now in %s; to go on with it, put its files in place of the new ones and add --resume", dir, aside))
	return nil
}
